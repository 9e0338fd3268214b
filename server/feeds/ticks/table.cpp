#include "server/feeds/ticks/table.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "server/feeds/ticks/columns.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::size_t max_title_lines = 100;

// Each is tried for each role in every row, and compared with the others.
constexpr std::size_t max_studied_columns = 2000;

std::ptrdiff_t count_values(const Cells& cells) {
    return std::ranges::count_if(
        cells, [](Text cell) { return read_any_number(cell) || read_any_time(cell); });
}

}  // namespace

TickTable::TickTable(std::span<const SampleLine> lines, char separator) {
    for (const SampleLine& line : lines) {
        Cells cells;
        split_cells(line.text, separator, cells);
        cells.resize(std::min(cells.size(), max_studied_columns));
        if (filled_width(cells) > 0) {
            rows_.push_back(std::move(cells));
            line_numbers_.push_back(line.number);
        }
    }
    find_header();
    if (header_.empty()) {
        skip_titles();
    }
}

TickTable::TickTable(std::span<const SampleLine> lines, const JsonColumns& columns) {
    for (std::string& name : columns.names()) {
        header_.emplace_back(texts_.emplace_back(std::move(name)));
    }
    JsonSplitter splitter(columns);
    for (const SampleLine& line : lines) {
        // A feed's heartbeats and acknowledgements are no rows.
        if (Cells cells; splitter.split(line.text, cells) && count_values(cells) >= 2) {
            cells.resize(std::min(cells.size(), max_studied_columns));
            for (Text& cell : cells) {
                cell = cell.empty() ? Text() : Text(texts_.emplace_back(cell));
            }
            rows_.push_back(std::move(cells));
            line_numbers_.push_back(line.number);
        }
    }
}

std::size_t TickTable::usual_width() const {
    std::map<std::size_t, int> counts{{0, 0}};
    for (const Cells& row : rows()) {
        counts[filled_width(row)] += count_values(row) >= 2 ? 1 : 0;
    }
    return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })
        ->first;
}

std::optional<std::size_t> TickTable::column(std::initializer_list<std::string_view> keys) const {
    for (std::size_t place = 0; place < header_.size(); ++place) {
        if (std::ranges::find(keys, key_of(header_[place])) != keys.end()) {
            return place;
        }
    }
    return std::nullopt;
}

void TickTable::find_header() {
    for (std::size_t index = 0; index < std::min(rows_.size(), max_title_lines); ++index) {
        const Cells& row = rows_[index];
        if (filled_width(row) < 2 || count_values(row) > 0 || !roles_by_name(row).has_prices()) {
            continue;
        }
        // A title may use a header's words, but no rows that fit it follow.
        const auto fits = [&](const Cells& other) {
            return count_values(other) >= 2 && other.size() >= header_.size();
        };
        if (header_.empty() ||
            std::ranges::none_of(std::span(rows_).first(index).subspan(first_), fits)) {
            header_ = row;
            first_ = index + 1;
        }
    }
    // Units or tickers may have rows of their own.
    while (!header_.empty() && first_ < rows_.size() && count_values(rows_[first_]) == 0) {
        ++first_;
    }
}

// A first row that is only damaged must stay, to be reported.
void TickTable::skip_titles() {
    const std::size_t width = usual_width();
    const auto is_title = [&](const Cells& row) {
        const bool is_all_values = std::cmp_equal(count_values(row), filled_width(row));
        return count_values(row) < (filled_width(row) == width || is_all_values ? 2 : 3);
    };
    while (first_ < rows_.size() && is_title(rows_[first_])) {
        ++first_;
    }
    if (first_ > 0 && filled_width(rows_[first_ - 1]) >= std::max<std::size_t>(width, 2) &&
        count_values(rows_[first_ - 1]) == 0) {
        header_ = rows_[first_ - 1];
    }
}

double approximate(std::optional<Decimal> number) {
    return number ? static_cast<double>(number->mantissa) / std::pow(10.0, number->scale) : 0;
}

double value_at(const Cells& row, std::size_t place) {
    return approximate(read_any_number(cell_at(row, place)));
}

}  // namespace jxtp
