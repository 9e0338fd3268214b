// Streams a file's ticks, oldest first.
#pragma once

#include <functional>

#include "server/feeds/ticks/rows.hpp"

namespace jxtp {

// A side that is not quoted has no price, and a size may be unknown.
struct Tick {
    Timestamp time;
    std::array<std::optional<Decimal>, 2> prices;  // by side
    std::array<std::optional<Decimal>, 2> sizes;
    std::int64_t line = 0;
};

// Counts rows of one kind that were read, but are worth a word.
struct Oddity {
    std::string_view what;
    std::int64_t count = 0;
    std::int64_t first_line = 0;

    void add(std::int64_t line) { first_line = count++ == 0 ? line : first_line; }

    // Adds nothing if there were none.
    void tell(std::vector<std::string>& notes) const;
};

// The largest 64-bit number stands for no price, and a spreadsheet may have rounded it.
[[nodiscard]] bool is_placeholder(Decimal price);

// The file must outlive it. It throws FileError for what is wrong with more than a row.
class TickReader {
public:
    // Gets a sentence that names the file, the line and the cause. The row is then left out.
    using BadRowHandler = std::function<void(const std::string& problem)>;

    TickReader(const TickFile& file, BadRowHandler on_bad_row)
        : file_(file), on_bad_row_(std::move(on_bad_row)), rows_(file), symbols_(file) {}

    // It holds until the next call. Null at the end.
    const Tick* next();

    [[nodiscard]] double progress() const { return rows_.progress(); }

    // About the rows so far.
    [[nodiscard]] std::vector<std::string> notes() const;

private:
    using Problem = std::optional<std::string>;

    // As the rows so far have left it. Its size may be 0.
    struct Level {
        std::optional<Decimal> price;
        std::optional<Decimal> size;
    };

    [[nodiscard]] std::string_view cell(Role role) const {
        return file_.columns.cell(rows_.cells(), role);
    }

    bool read_row();
    [[nodiscard]] bool has_no_prices() const;
    Problem read_values();
    [[nodiscard]] bool is_blank(Role role) const;
    Problem read_value(Role role, std::optional<Decimal>& value) const;
    Problem read_price(Role role, std::optional<Decimal>& price) const;
    Problem read_level(std::size_t side, Level& level) const;
    Problem read_quote();
    void apply_empty_prices();
    Problem read_bar();
    void move_along_bar();

    const TickFile& file_;
    BadRowHandler on_bad_row_;
    RowReader rows_;
    SymbolFilter symbols_;
    std::string scratch_;
    std::array<Level, 2> levels_;  // by side
    Tick tick_;
    Timestamp row_time_ = Timestamp::min();
    std::array<std::array<Decimal, 4>, 2> bar_;  // by side, in the order of its path
    std::size_t corner_ = 4;                     // the next of them
    Oddity crossed_{"a bid above its ask"};
    Oddity late_{"a time before that of the row before it"};
    Oddity unchanged_{"an empty bid or ask, which stays as it was"};
    Oddity withdrawn_{"an empty price or a size of 0, so that side is not quoted"};
    Oddity priceless_{"no prices, and was left out"};
};

}  // namespace jxtp
