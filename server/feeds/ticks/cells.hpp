// The cells of a table's row, and the numbers in them as people and spreadsheets write them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "matching/values/decimal.hpp"

namespace jxtp {

using Cells = std::vector<std::string_view>;

// Each is trimmed and without its quotes. As a separator, a space stands for any run of blanks.
void split_cells(std::string_view line, char separator, Cells& cells);

// Up to the last cell that holds anything.
[[nodiscard]] std::size_t filled_width(const Cells& cells);

// Empty, or a word such as NaN or null.
[[nodiscard]] bool is_nothing(std::string_view cell);

// Takes thousands separators, a currency's sign and an exponent.
[[nodiscard]] std::optional<Decimal> read_number(std::string_view text, char decimal_mark);

}  // namespace jxtp
