// The first rows of a file, from which its layout is told.
#pragma once

#include <algorithm>
#include <list>
#include <span>

#include "server/feeds/ticks/json_lines.hpp"

namespace jxtp {

using Rows = std::span<const Cells>;

struct SampleLine {
    std::int64_t number;
    std::string text;
};

class TickTable {
public:
    // Its cells point into the lines.
    TickTable(std::span<const SampleLine> lines, char separator);
    TickTable(std::span<const SampleLine> lines, const JsonColumns& columns);
    TickTable(TickTable&&) noexcept = default;

    // Empty if there is none.
    [[nodiscard]] const Cells& header() const { return header_; }
    [[nodiscard]] Rows rows() const { return Rows(rows_).subspan(first_); }
    [[nodiscard]] std::int64_t first_line() const { return line_numbers_.at(first_); }

    // The width that most rows of values have.
    [[nodiscard]] std::size_t usual_width() const;

    // The first column whose name has one of these keys; see key_of().
    [[nodiscard]] std::optional<std::size_t> column(
        std::initializer_list<std::string_view> keys) const;

private:
    void find_header();
    void skip_titles();

    std::list<std::string> texts_;  // of JSON's cells
    std::vector<Cells> rows_;
    std::vector<std::int64_t> line_numbers_;
    Cells header_;
    std::size_t first_ = 0;
};

// Empty if the row does not reach that far.
inline std::string_view cell_at(const Cells& row, std::size_t place) {
    return place < row.size() ? row[place] : std::string_view();
}

inline std::size_t width_of(Rows rows) {
    return std::ranges::max_element(rows, {}, &Cells::size)->size();
}

// A few bad rows must not hide a layout.
bool mostly(Rows rows, const auto& holds) {
    return 2 * std::ranges::count_if(rows, holds) >= std::ssize(rows);
}

bool nearly_always(Rows rows, const auto& holds) {
    return 10 * std::ranges::count_if(rows, holds) >= (9 * std::ssize(rows)) - 9 &&
           mostly(rows, holds);
}

// For telling prices apart, where a double is near enough. It is 0 for what is no number.
[[nodiscard]] double approximate(std::optional<Decimal> number);
[[nodiscard]] double value_at(const Cells& row, std::size_t place);

}  // namespace jxtp
