#include "tools/common/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

// A wider cell sticks out, or it would lengthen every row.
constexpr std::size_t max_column_width = 200;

std::size_t decimals_of(std::string_view number) {
    const std::size_t point = number.find('.');
    return point == std::string_view::npos ? 0 : number.size() - point - 1;
}

void line_up_points(std::vector<TableRow>& rows, std::size_t column) {
    std::size_t most = 0;
    for (const TableRow& row : rows) {
        most = std::max(most, decimals_of(row[column]));
    }
    for (TableRow& row : rows) {
        std::string& cell = row[column];
        if (const std::size_t own = decimals_of(cell); !cell.empty() && own < most) {
            cell += (own == 0 ? "." : "") + std::string(most - own, '0');
        }
    }
}

}  // namespace

std::size_t display_width(const std::string& text) {
    const std::size_t ample = 2 * text.size();
    return ample - (fmt::formatted_size("{:{}}", text, ample) - text.size());
}

std::string format_table(const std::vector<TextColumn>& columns, std::vector<TableRow> rows) {
    TableRow titles;
    for (std::size_t column = 0; column < columns.size(); ++column) {
        titles.emplace_back(columns[column].title);
        if (columns[column].align == Align::point) {
            line_up_points(rows, column);
        }
    }
    rows.insert(rows.begin(), titles);

    std::vector<std::size_t> widths(columns.size());
    for (TableRow& row : rows) {
        for (std::size_t column = 0; column < columns.size(); ++column) {
            row[column] = printable(row[column]);
            const std::size_t width = display_width(row[column]);
            widths[column] = std::max(widths[column], width <= max_column_width ? width : 0);
        }
    }
    std::string table;
    for (const TableRow& row : rows) {
        for (std::size_t column = 0; column < columns.size(); ++column) {
            const std::string padding(
                widths[column] - std::min(widths[column], display_width(row[column])), ' ');
            table += columns[column].align == Align::left ? row[column] + padding
                                                          : padding + row[column];
            table += "  ";
        }
        table.erase(table.find_last_not_of(' ') + 1);
        table += '\n';
    }
    return table;
}

}  // namespace jxtp
