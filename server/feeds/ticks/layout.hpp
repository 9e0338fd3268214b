// How a file of ticks or bars is laid out, and what users can say about that.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "server/feeds/ticks/cells.hpp"
#include "server/feeds/ticks/json_lines.hpp"
#include "server/feeds/ticks/times.hpp"
#include "server/system/time_zone.hpp"

namespace jxtp {

class Fingerprint;
class LineBlocks;

enum class Role : std::uint8_t {
    date,  // where the time of day has a column of its own
    time,
    symbol,
    bid,
    ask,
    bid_size,
    ask_size,
    price,  // of a trade, which stands for both sides
    open,
    high,
    low,
    close,
    ask_open,  // with these, the four before are the bid's
    ask_high,
    ask_low,
    ask_close,
};

constexpr std::array<std::string_view, index_of(Role::ask_close) + 1> role_names{
    "date", "time", "symbol", "bid",   "ask",      "bid_size", "ask_size", "price",
    "open", "high", "low",    "close", "ask_open", "ask_high", "ask_low",  "ask_close"};

// The role so many places further on.
constexpr Role shifted(Role role, std::size_t by) {
    return static_cast<Role>(index_of(role) + by);
}

class ColumnRoles {
public:
    [[nodiscard]] bool has(Role role) const { return places_[index_of(role)] > 0; }
    [[nodiscard]] std::size_t place(Role role) const { return places_[index_of(role)] - 1; }
    void set(Role role, std::size_t place) { places_[index_of(role)] = place + 1; }
    void drop(Role role) { places_[index_of(role)] = 0; }

    [[nodiscard]] bool uses(std::size_t place) const;

    // Empty if the row does not reach that far.
    [[nodiscard]] std::string_view cell(const Cells& cells, Role role) const {
        return has(role) && place(role) < cells.size() ? cells[place(role)] : std::string_view();
    }

    // The date and the time together. It may point into `scratch`.
    [[nodiscard]] std::string_view time_text(const Cells& cells, std::string& scratch) const;

    // For a time of day that is digits alone.
    void pad_clock_to(std::size_t digits) { clock_digits_ = digits; }

    [[nodiscard]] bool has_quotes() const { return has(Role::bid) && has(Role::ask); }
    [[nodiscard]] bool has_bars(Role open = Role::open) const;
    [[nodiscard]] bool has_prices() const { return has_quotes() || has_bars() || has(Role::price); }

    // How many cells a row needs.
    [[nodiscard]] std::size_t width() const;

private:
    std::array<std::size_t, role_names.size()> places_{};  // from 1
    std::size_t clock_digits_ = 0;
};

// What becomes of a side whose price is left empty.
enum class EmptyPrice : std::uint8_t {
    unchanged,
    none,
    unless_crossed,  // where the file does not tell: it stays until the other side passes it
};

constexpr std::array<std::string_view, 2> empty_price_names{"unchanged", "none"};

// Each overrides what would be recognised.
struct TickOptions {
    std::optional<ColumnRoles> columns{};
    std::optional<DateOrder> date_order{};
    std::optional<char> decimal_mark{};
    std::optional<EmptyPrice> empty_price{};
    TimeZone zone{};
    std::string symbol{};  // of a file that holds several
};

struct TickFile {
    std::string path;
    TickOptions options;
    std::shared_ptr<Fingerprint> fingerprint{};
    std::string encoding{};
    std::optional<JsonColumns> json{};  // instead of a separator
    char separator = ',';
    char decimal_mark = '.';
    int implied_decimals = 0;  // of prices
    EmptyPrice empty_price = EmptyPrice::unchanged;
    std::array<bool, 2> knows_sizes{};  // by side; a size of 0 then takes the side away
    DateOrder date_order = DateOrder::day_first;
    bool needs_date_order = false;
    bool has_zones = false;  // its times say their zone themselves
    ColumnRoles columns{};
    std::vector<std::string> header{};
    std::int64_t first_line = 1;
    std::size_t least_cells = 0;
    std::size_t most_cells = 0;
    std::shared_ptr<const LineBlocks> newest_first{};  // the rows, if the file is so
    std::chrono::nanoseconds bar_length{};
};

// Reads the start of the file, or more of it if that leaves something open or it is newest first.
// Throws FileError.
[[nodiscard]] TickFile recognise(const std::string& path, TickOptions options);

// Some lines for people.
[[nodiscard]] std::string describe(const TickFile& file);

// Two of them, without their labels.
[[nodiscard]] std::string describe_text(const TickFile& file);
[[nodiscard]] std::string describe_times(const TickFile& file);

}  // namespace jxtp
