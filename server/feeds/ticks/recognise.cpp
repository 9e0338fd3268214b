// Works out a file's layout from its first rows.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "matching/values/text.hpp"
#include "server/feeds/ticks/columns.hpp"
#include "server/feeds/ticks/rows.hpp"
#include "server/feeds/ticks/study.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;
using Text = std::string_view;

constexpr std::size_t sample_lines = 1000;
constexpr std::size_t sample_bytes = std::size_t{4} << 20U;

using Sample = std::span<const SampleLine>;

void refuse_binary(Text first_line, const std::string& path) {
    constexpr std::array<std::pair<Text, Text>, 9> marks{{
        {"PAR1\x15", "a Parquet file"},
        {"ARROW1", "an Arrow file"},
        {"DBN\1", "in Databento's binary encoding"},
        {"DBN\2", "in Databento's binary encoding"},
        {"DBN\3", "in Databento's binary encoding"},
        {"\x89HDF", "an HDF5 file"},
        {"SQLite format 3", "a database"},
        {"\xD0\xCF\x11\xE0", "a spreadsheet"},
        {"Rar!\x1A", "a RAR archive"},
    }};
    for (const auto& [mark, kind] : marks) {
        if (first_line.starts_with(mark)) {
            throw FileError(path,
                            fmt::format("it is {}; give its rows as CSV or JSON Lines", kind));
        }
    }
}

// Whether the lines begin one value of many lines, or hold a list of rows in one.
bool is_json_document(Sample lines) {
    JsonParser parser;
    JsonParser::State state = JsonParser::State::incomplete;
    std::size_t count = 0;
    for (; count < lines.size() && state == JsonParser::State::incomplete; ++count) {
        state = parser.feed(lines[count].text + '\n').state;
    }
    if (state != JsonParser::State::complete) {
        return state == JsonParser::State::incomplete && count > 1;
    }
    const Json root = parser.root();
    return count > 1 || (root.kind() == JsonKind::array && root.begin() != root.end() &&
                         (*root.begin()).begin() != (*root.begin()).end());
}

// In exchanges' streams, "s" is a symbol, a size or a side.
void find_short_symbol(ColumnRoles& roles, const TickTable& table) {
    for (std::size_t place = 0; place < table.header().size(); ++place) {
        if (!roles.has(Role::symbol) && key_of(table.header()[place]) == "s" &&
            mostly(table.rows(), [&](const Cells& row) {
                const Text cell = cell_at(row, place);
                return cell.size() > 1 && !read_any_number(cell) &&
                       !has_word(cell, {"buy", "sell"});
            })) {
            roles.set(Role::symbol, place);
        }
    }
}

// MetaTrader has columns for quotes even where it has only trades.
ColumnRoles named_roles(const TickTable& table) {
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
std::optional<std::string> find_columns(const TickTable& table, TickFile& file) {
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
    find_short_symbol(roles, table);
    if (table.usual_width() > 2) {
        refuse_other_kinds(table, roles, file.path);
    }
    if (!is_named) {
        roles = {};
    }
    find_time(roles, table.header(), table.rows());
    if (!roles.has(Role::time)) {
        return "no column holds a date";
    }
    if (!is_named && (!file.json || table.header().empty())) {
        find_prices(roles, table.header(), table.rows());
    }
    return roles.has_prices()
               ? std::nullopt
               : std::optional("it has no columns for bid and ask, or open, high, low and close");
}

constexpr Text set_columns = "; to say which column is which, set columns, as in time,-,bid,ask";

TickTable find_json_table(Sample lines, const JsonColumns& json, TickFile& file) {
    TickTable table(lines, json);
    if (!json.list.empty() && !file.options.columns &&
        !roles_by_name(table.header()).has_prices()) {
        throw OtherKindError(file.path,
                             fmt::format("its lines hold lists, such as a book's levels (key {})",
                                         in_quotes(json.list)),
                             true, "only one quote, trade or bar to a line can be read");
    }
    if (const std::optional<std::string> lack = find_columns(table, file)) {
        throw FileError(file.path, file.options.columns || table.rows().empty()
                                       ? *lack
                                       : *lack + std::string(set_columns));
    }
    return table;
}

// Returns the table, whose cells point into `lines`.
TickTable find_table(Sample lines, TickFile& file) {
    std::string problem = "it is empty";
    std::size_t widest = 0;
    bool has_rows = false;
    for (const char separator : cell_separators) {
        TickTable table(lines, separator);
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
    throw FileError(file.path, widest == 0 || file.options.columns || !has_rows
                                   ? problem
                                   : problem + std::string(set_columns));
}

// "1,234" fits either mark, but few files have nothing else.
char find_decimal_mark(const TickTable& table, const TickFile& file) {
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
    RowReader rows(file);
    std::string scratch;
    std::optional<std::string> doubt;
    while (rows.next()) {
        const Text text = file.columns.time_text(rows.cells(), scratch);
        const auto day_first = read_time(text, DateOrder::day_first);
        const auto month_first = read_time(text, DateOrder::month_first);
        if (day_first.has_value() != month_first.has_value()) {
            return day_first ? DateOrder::day_first : DateOrder::month_first;
        }
        if (has_points && rows.line() > std::int64_t{sample_lines}) {
            break;
        }
        if (!doubt && !has_points && day_first && month_first &&
            day_first->time != month_first->time) {
            doubt = fmt::format(
                "{} on line {} could have the day or the month first, and no other row tells; set "
                "date_order to dmy or mdy",
                in_quotes(text), rows.line());
        }
    }
    if (doubt) {
        throw FileError(file.path, *doubt);
    }
    return DateOrder::day_first;
}

// A spreadsheet drops leading zeros, so only the longest tells whether 1500 is 15:00 or 00:15.
std::size_t count_clock_digits(const TickTable& table, const ColumnRoles& roles) {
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

// Returns whether the newest row is first.
bool study_times(const TickTable& table, TickFile& file) {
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
    if (file.bar_length == nanoseconds{}) {
        const bool is_daily = previous && previous->form == WrittenTime::Form::date;
        file.bar_length = is_daily ? days(1) : minutes(1);
    }
    return forward < 0;
}

// A row with more cells has shifted, and one with fewer than nearly all others has been cut off.
void measure_rows(const TickTable& table, TickFile& file) {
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

std::vector<SampleLine> read_sample(TickFile& file) {
    LineReader reader(file.path, file.fingerprint);
    std::vector<SampleLine> lines;
    std::size_t bytes = 0;
    while (lines.size() < sample_lines && bytes < sample_bytes) {
        const std::optional<Text> line = reader.next();
        if (!line) {
            break;
        }
        if (reader.number() == 1) {
            refuse_binary(*line, file.path);
        }
        bytes += line->size();
        if (!trimmed(*line).empty()) {
            lines.push_back({reader.number(), std::string(*line)});
        }
    }
    file.encoding = std::string(reader.stream().encoding()) + reader.stream().bytes().packing();
    return lines;
}

std::optional<JsonColumns> find_json(Sample lines, const std::string& path, JsonLevels levels) {
    if (is_json_document(lines)) {
        throw FileError(path,
                        "it is one JSON document; give JSON Lines, with one row on each line, as "
                        "jq -c '.[]' writes them");
    }
    JsonSplitter splitter({.levels = levels});
    const auto count = std::ranges::count_if(
        lines, [&](const SampleLine& line) { return splitter.learn(line.text); });
    return count > 0 && 2 * count >= std::ssize(lines) ? std::optional(splitter.columns())
                                                       : std::nullopt;
}

bool study_table(Sample lines, const TickTable& table, TickFile& file) {
    if (!file.options.symbol.empty() && !file.columns.has(Role::symbol)) {
        throw FileError(file.path, "symbol is set, and no column holds symbols; leave it out");
    }
    file.header.assign(table.header().begin(), table.header().end());
    file.first_line = file.json ? lines.front().number : table.first_line();
    file.decimal_mark =
        file.options.decimal_mark ? *file.options.decimal_mark : find_decimal_mark(table, file);
    study_values(table, file);
    measure_rows(table, file);
    return study_times(table, file);
}

TickFile recognise(const std::string& path, TickOptions options) {
    TickFile file{path, std::move(options), std::make_shared<Fingerprint>(path)};
    const std::vector<SampleLine> lines = read_sample(file);
    file.json = find_json(lines, path);
    const TickTable table =
        file.json ? find_json_table(lines, *file.json, file) : find_table(lines, file);
    refuse_doubtful_counts(table, file);
    if (study_table(lines, table, file)) {
        file.newest_first = std::make_shared<const LineBlocks>(file);
    }
    return file;
}

}  // namespace jxtp
