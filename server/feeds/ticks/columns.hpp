// Which column of a table is which: by its name, and by what it holds.
#pragma once

#include "server/feeds/ticks/layout.hpp"
#include "server/feeds/ticks/table.hpp"

namespace jxtp {

// Those of a header's prices, sizes and symbol.
[[nodiscard]] ColumnRoles roles_by_name(const Cells& header);

// Adds the time, and the date if that stands apart. The header may be empty.
void find_time(ColumnRoles& roles, const Cells& header, Rows rows);

// Adds the prices, sizes and symbol of a table whose header names none, unless it says that
// those columns are something else.
void find_prices(ColumnRoles& roles, const Cells& header, Rows rows);

// In any notation.
[[nodiscard]] std::optional<WrittenTime> read_any_time(std::string_view text);
[[nodiscard]] std::optional<Decimal> read_any_number(std::string_view text);

// A name's letters and digits in lower case, without a unit in brackets.
[[nodiscard]] std::string key_of(std::string_view name);

// Whether one of these, in lower case, is a word of a text such as "order_id" or "OrderID".
[[nodiscard]] bool has_word(std::string_view text, std::initializer_list<std::string_view> words);

}  // namespace jxtp
