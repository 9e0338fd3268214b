// Works out a file's layout from its first rows.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "matching/text.hpp"
#include "server/streams.hpp"
#include "server/ticks/columns.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;
using Text = std::string_view;

constexpr std::size_t sample_lines = 1000;
constexpr std::size_t sample_bytes = std::size_t{4} << 20U;
constexpr std::size_t max_title_lines = 100;

struct Line {
    std::int64_t number;
    std::string text;
};

std::ptrdiff_t count_values(const Cells& cells) {
    return std::ranges::count_if(
        cells, [](Text cell) { return read_any_number(cell) || read_any_time(cell); });
}

// The sample, cut up by one of the separators.
class Table {
public:
    Table(std::span<const Line> lines, char separator) {
        for (const Line& line : lines) {
            Cells cells;
            split_cells(line.text, separator, cells);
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

    [[nodiscard]] const Cells& header() const { return header_; }
    [[nodiscard]] Rows rows() const { return Rows(rows_).subspan(first_); }
    [[nodiscard]] std::int64_t first_line() const { return line_numbers_.at(first_); }

    // The width that most rows of values have.
    [[nodiscard]] std::size_t usual_width() const {
        std::map<std::size_t, int> counts{{0, 0}};
        for (const Cells& row : rows()) {
            counts[filled_width(row)] += count_values(row) >= 2 ? 1 : 0;
        }
        return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })
            ->first;
    }

private:
    void find_header() {
        for (std::size_t index = 0; index < std::min(rows_.size(), max_title_lines); ++index) {
            const Cells& row = rows_[index];
            if (filled_width(row) < 2 || count_values(row) > 0 ||
                !roles_by_name(row).has_prices()) {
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
    void skip_titles() {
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

    std::vector<Cells> rows_;
    std::vector<std::int64_t> line_numbers_;
    Cells header_;
    std::size_t first_ = 0;
};

// MetaTrader has columns for quotes even where it has only trades.
ColumnRoles named_roles(const Table& table) {
    const ColumnRoles roles = roles_by_name(table.header());
    if (!roles.has_quotes() || std::ranges::any_of(table.rows(), [&](const Cells& row) {
            return !roles.cell(row, Role::bid).empty() || !roles.cell(row, Role::ask).empty();
        })) {
        return roles;
    }
    Cells names = table.header();
    names.at(roles.place(Role::bid)) = names.at(roles.place(Role::ask)) = "";
    return roles_by_name(names);
}

// Returns what is missing, if anything is.
std::optional<std::string> find_columns(const Table& table, TickFile& file) {
    ColumnRoles& roles = file.columns;
    if (table.rows().empty()) {
        return "it has no rows of times and prices";
    }
    if (file.options.columns) {
        roles = *file.options.columns;
        return table.usual_width() >= roles.width()
                   ? std::nullopt
                   : std::optional(fmt::format("its rows have {} cells, and columns names {}",
                                               table.usual_width(), roles.width()));
    }
    roles = named_roles(table);
    if (const Text name = roles.cell(table.header(), Role::close);
        !name.empty() && std::ranges::count(table.header(), name) > 1) {
        throw FileError(file.path, fmt::format("several columns are called {}; to say which to "
                                               "read, set columns, as in time,-,price",
                                               in_quotes(name)));
    }
    const bool is_named = roles.has_prices();
    if (!is_named) {
        roles = {};
    }
    find_time(roles, table.header(), table.rows());
    if (!roles.has(Role::time)) {
        return "no column holds a date";
    }
    if (!is_named) {
        find_prices(roles, table.rows());
    }
    return roles.has_prices()
               ? std::nullopt
               : std::optional("it has no columns for bid and ask, or open, high, low and close");
}

// Returns the table, whose cells point into `lines`.
Table find_table(std::span<const Line> lines, TickFile& file) {
    std::string problem = "it is empty";
    std::size_t widest = 0;
    bool has_rows = false;
    for (const char separator : {'\t', ';', '|', ',', ' '}) {
        Table table(lines, separator);
        file.separator = separator;
        const std::optional<std::string> lack = find_columns(table, file);
        if (!lack) {
            return table;
        }
        const std::size_t width = std::max(table.usual_width(), table.header().size());
        if (!lines.empty() && (width > widest || separator == '\t')) {
            problem = *lack;
            widest = width;
            has_rows = !table.rows().empty();
        }
    }
    throw FileError(
        file.path,
        widest == 0 || file.options.columns || !has_rows
            ? problem
            : problem + "; to say which column is which, set columns, as in time,-,bid,ask");
}

// "1,234" fits either mark, but few files have nothing else.
char find_decimal_mark(const Table& table, const TickFile& file) {
    std::int64_t for_point = 0;
    std::optional<Text> doubtful;
    for (const Cells& row : table.rows()) {
        for (std::size_t index = index_of(Role::bid); index < role_names.size(); ++index) {
            const Text cell = file.columns.cell(row, static_cast<Role>(index));
            const bool fits_point = read_number(cell, '.').has_value();
            const bool fits_comma = read_number(cell, ',').has_value();
            for_point += (fits_point ? 1 : 0) - (fits_comma ? 1 : 0);
            if (!doubtful && fits_point && fits_comma && cell.find(',') != Text::npos) {
                doubtful = cell;
            }
        }
    }
    if (for_point == 0 && doubtful && file.separator != ';') {
        throw FileError(
            file.path, fmt::format("the comma in {} could mark decimals or thousands, and no other "
                                   "number tells; set decimal_mark to comma or point",
                                   in_quotes(*doubtful)));
    }
    return for_point < 0 || (for_point == 0 && doubtful) ? ',' : '.';
}

// Reads on until a day past the twelfth tells.
DateOrder find_date_order(const TickFile& file, Text example) {
    // Nobody puts the month first between points, so such a file need not be read to its end.
    const bool has_points = example.find('.') < 3;
    LineReader lines(file.path);
    Cells cells;
    std::string scratch;
    std::optional<std::string> doubt;
    while (const std::optional<Text> line = lines.next()) {
        split_cells(*line, file.separator, cells);
        const Text text = file.columns.time_text(cells, scratch);
        const auto day_first = read_time(text, DateOrder::day_first);
        const auto month_first = read_time(text, DateOrder::month_first);
        if (lines.number() < file.first_line) {
            continue;
        }
        if (day_first.has_value() != month_first.has_value()) {
            return day_first ? DateOrder::day_first : DateOrder::month_first;
        }
        if (has_points && lines.number() > std::int64_t{sample_lines}) {
            break;
        }
        if (!doubt && !has_points && day_first && month_first &&
            day_first->time != month_first->time) {
            doubt = fmt::format(
                "{} on line {} could have the day or the month first, and no other row tells; set "
                "date_order to dmy or mdy",
                in_quotes(text), lines.number());
        }
    }
    if (doubt) {
        throw FileError(file.path, *doubt);
    }
    return DateOrder::day_first;
}

// A spreadsheet drops leading zeros, so only the longest tells whether 1500 is 15:00 or 00:15.
std::size_t count_clock_digits(const Table& table, const ColumnRoles& roles) {
    std::size_t longest = 0;
    for (const Cells& row : table.rows()) {
        const Text clock = roles.cell(row, Role::time);
        longest = parse_integer(clock) ? std::max(longest, clock.size()) : longest;
    }
    if (longest <= 4) {
        return 4;
    }
    return longest <= 6 ? 6 : 9;
}

void study_times(const Table& table, TickFile& file) {
    file.columns.pad_clock_to(count_clock_digits(table, file.columns));
    std::string scratch;
    std::string example;
    for (const Cells& row : table.rows()) {
        const Text text = file.columns.time_text(row, scratch);
        if (const std::optional<WrittenTime> time = read_any_time(text)) {
            file.has_zones = time->is_utc();
            file.needs_date_order = text.find_first_of("-/. ") < 3;
            example = text;
            break;
        }
    }
    if (file.options.date_order) {
        file.date_order = *file.options.date_order;
    } else if (file.needs_date_order) {
        file.date_order = find_date_order(file, example);
    }

    std::int64_t forward = 0;
    std::optional<WrittenTime> previous;
    for (const Cells& row : table.rows()) {
        const auto time = read_time(file.columns.time_text(row, scratch), file.date_order);
        if (time && previous && time->time != previous->time) {
            const nanoseconds gap = abs(time_between(previous->time, time->time));
            forward += time->time > previous->time ? 1 : -1;
            file.bar_length =
                file.bar_length == nanoseconds{} ? gap : std::min(file.bar_length, gap);
        }
        previous = time ? time : previous;
    }
    file.is_newest_first = forward < 0;
    if (file.bar_length == nanoseconds{}) {
        const bool is_daily = previous && previous->form == WrittenTime::Form::date;
        file.bar_length = is_daily ? days(1) : minutes(1);
    }
}

// A row with more cells has shifted, and one with fewer than nearly all others has been cut off.
void measure_rows(const Table& table, TickFile& file) {
    std::vector<std::size_t> widths;
    for (const Cells& row : table.rows()) {
        widths.push_back(filled_width(row));
    }
    std::ranges::sort(widths);
    const std::size_t few = widths.size() / 20;
    file.least_cells = std::max(widths[few], file.columns.width());
    const Cells& model = table.header().empty() ? table.rows()[widths.size() / 2] : table.header();
    file.most_cells = std::max(file.least_cells, model.size());
}

}  // namespace

TickFile recognise(const std::string& path, TickOptions options) {
    LineReader reader(path);
    std::vector<Line> lines;
    std::size_t bytes = 0;
    while (lines.size() < sample_lines && bytes < sample_bytes) {
        const std::optional<Text> line = reader.next();
        if (!line) {
            break;
        }
        bytes += line->size();
        if (!trimmed(*line).empty()) {
            lines.push_back({reader.number(), std::string(*line)});
        }
    }
    TickFile file{path, std::move(options), std::string(reader.stream().encoding())};
    file.encoding += reader.stream().bytes().packing();
    const Table table = find_table(lines, file);
    if (!file.options.symbol.empty() && !file.columns.has(Role::symbol)) {
        throw FileError(path, "symbol is set, and no column holds symbols; leave it out");
    }
    file.header.assign(table.header().begin(), table.header().end());
    file.first_line = table.first_line();
    file.decimal_mark =
        file.options.decimal_mark ? *file.options.decimal_mark : find_decimal_mark(table, file);
    study_times(table, file);
    measure_rows(table, file);
    return file;
}

}  // namespace jxtp
