// Lays rows of text out in aligned columns.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace jxtp {

enum class Align : std::uint8_t {
    left,
    right,
    point,  // to the right, with zeros added so that the decimal points line up
};

struct TextColumn {
    std::string_view title;
    Align align;
};

using TableRow = std::vector<std::string>;

// Terminal cells, as fmt counts them: two for most East Asian characters.
[[nodiscard]] std::size_t display_width(const std::string& text);

// Cells are made printable.
[[nodiscard]] std::string format_table(const std::vector<TextColumn>& columns,
                                       std::vector<TableRow> rows);

}  // namespace jxtp
