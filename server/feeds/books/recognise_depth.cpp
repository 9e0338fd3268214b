// Tells the layouts of orders, level updates and snapshots by their first rows.
#include <map>

#include "matching/values/calendar.hpp"
#include "matching/values/text.hpp"
#include "server/feeds/books/book_sample.hpp"
#include "server/feeds/ticks/columns.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr int lobster_decimals = 4;

// The word is what follows the side in a column's name.
void name_level_column(LevelColumns& level, Text word, std::size_t place) {
    constexpr std::array<Text, 4> price_words{"", "px", "price", "p"};
    constexpr std::array<Text, 8> size_words{"sz",       "size",   "amount", "qty",
                                             "quantity", "volume", "vol",    "q"};
    if (std::ranges::count(price_words, word) > 0) {
        level.price = place;
    } else if (std::ranges::count(size_words, word) > 0) {
        level.size = place;
    }
}

// Names such as bid_px_00, asks[0].amount and BidSize1.
std::array<std::vector<LevelColumns>, 2> find_level_columns(const Cells& header) {
    std::map<std::int64_t, std::array<LevelColumns, 2>> numbered;
    for (std::size_t place = 0; place < header.size(); ++place) {
        std::string letters;
        std::string digits;
        for (const char letter : key_of(header[place])) {
            (is_digit(letter) ? digits : letters) += letter;
        }
        const std::optional<std::int64_t> number = parse_integer(digits);
        if (!number || (!letters.starts_with("bid") && !letters.starts_with("ask"))) {
            continue;
        }
        LevelColumns& level = numbered[*number].at(letters[0] == 'b' ? 0 : 1);
        name_level_column(level, Text(letters).substr(3), place);
        if (letters[3] == 's') {
            name_level_column(level, Text(letters).substr(4), place);
        }
    }
    std::array<std::vector<LevelColumns>, 2> levels;
    for (const auto& [number, sides] : numbered) {
        if (std::max({sides[0].price, sides[0].size, sides[1].price, sides[1].size}) != no_column) {
            levels[0].push_back(sides[0]);
            levels[1].push_back(sides[1]);
        }
    }
    return levels;
}

BookColumns find_named_columns(const TickTable& table) {
    return {
        .action = column_named(table, {"action"}),
        .side = column_named(table, {"side"}),
        .price = column_named(table, {"price"}),
        .size = column_named(table, {"size", "amount", "qty", "quantity"}),
        .order = column_named(table, {"orderid"}),
        .flags = column_named(table, {"flags"}),
        .sequence = column_named(table, {"sequence"}),
        .received = column_named(table, {"tsrecv", "localtimestamp"}),
        .is_snapshot = column_named(table, {"issnapshot", "updatetype"}),
        .first_update = column_named(table, {"firstupdateid"}),
        .last_update = column_named(table, {"lastupdateid"}),
        .previous_update = column_named(table, {"pu"}),
        .levels = find_level_columns(table.header()),
    };
}

// However a spreadsheet has dressed its numbers.
bool is_dressed_lobster_message(const Cells& row) {
    std::array<std::string, 6> plain;
    return std::ranges::any_of(Text(".,"), [&](char decimal_mark) {
        for (std::size_t place = 0; place < plain.size(); ++place) {
            const std::optional<Decimal> number = read_number(cell_at(row, place), decimal_mark);
            plain.at(place) = number ? number->to_string() : "";
        }
        return is_lobster_message({plain.begin(), plain.end()});
    });
}

std::optional<BookLayout> layout_of(const TickTable& table) {
    if (mostly(table.rows(), is_dressed_lobster_message)) {
        return BookLayout::lobster;
    }
    const BookColumns columns = find_named_columns(table);
    if (!columns.levels[0].empty()) {
        return BookLayout::snapshots;
    }
    if (std::max({columns.side, columns.price, columns.size}) == no_column) {
        return std::nullopt;
    }
    if (columns.order == no_column) {
        return columns.is_snapshot != no_column ? std::optional(BookLayout::level_updates)
                                                : std::nullopt;
    }
    const bool has_letters = mostly(table.rows(), [&](const Cells& row) {
        const Text action = cell_at(row, columns.action);
        return action.size() == 1 && Text("ACMRTFNacmrtfn").find(action) != Text::npos;
    });
    return has_letters ? std::optional(BookLayout::databento_orders) : std::nullopt;
}

// Counted back from noon, since the clocks change at night.
Timestamp midnight_in_name(const TickFile& file) {
    constexpr std::size_t date_length = 10;
    constexpr std::chrono::hours noon{12};
    const Text name = Text(file.path).substr(file.path.rfind('/') + 1);
    for (std::size_t at = 0; at + date_length <= name.size(); ++at) {
        if (const std::optional<Timestamp> date = parse_iso8601(name.substr(at, date_length))) {
            return file.options.zone.to_utc(*date + noon) - noon;
        }
    }
    return file.options.zone.to_utc(Timestamp(noon)) - noon;
}

// People turn its prices into dollars.
int lobster_decimals_in(const TickTable& table, std::size_t place, char decimal_mark) {
    const bool has_cents = std::ranges::any_of(table.rows(), [&](const Cells& row) {
        const std::optional<Decimal> price = read_number(cell_at(row, place), decimal_mark);
        return price && !price->mantissa_at(0);
    });
    return has_cents ? 0 : lobster_decimals;
}

// Shares are whole, so a point in a size stands between thousands.
char decimal_mark_in(const TickTable& table, std::size_t size_place) {
    const bool has_commas = std::ranges::any_of(table.rows(), [&](const Cells& row) {
        const Text size = cell_at(row, size_place);
        return (!read_number(row.front(), '.') && read_number(row.front(), ',')) ||
               (read_number(size, ',') &&
                !read_number(size, '.').value_or(Decimal{}).mantissa_at(0));
    });
    return has_commas ? ',' : '.';
}

void refuse_newest_first(bool is_newest_first, const std::string& path) {
    if (is_newest_first) {
        throw FileError(path,
                        "its newest row is first, and a book's events can be read only in the "
                        "order in which they happened");
    }
}

BookFiles study_lobster(BookSample& sample, const TickTable& table) {
    const BookColumns columns{.action = 1, .side = 5, .price = 4, .size = 3, .order = 2};
    TickFile& file = sample.file;
    file.columns.set(Role::time, 0);
    file.options.decimal_mark =
        file.options.decimal_mark.value_or(decimal_mark_in(table, columns.size));
    refuse_newest_first(sample.study(table, columns), file.path);
    file.implied_decimals = lobster_decimals_in(table, columns.price, file.decimal_mark);
    file.least_cells = columns.side + 1;
    return {BookLayout::lobster, {file, columns}, midnight_in_name(file)};
}

}  // namespace

std::optional<BookFiles> recognise_depth(BookSample& sample) {
    if (std::optional<BookFiles> stream = recognise_binance_stream(sample)) {
        return stream;
    }
    std::optional<BookLayout> layout;
    const std::optional<TickTable> table = sample.find_table([&](const TickTable& each) {
        layout = layout_of(each);
        return layout.has_value();
    });
    if (!table || !layout) {
        return std::nullopt;
    }
    if (layout == BookLayout::lobster) {
        return study_lobster(sample, *table);
    }
    TickFile& file = sample.file;
    const BookColumns columns = find_named_columns(*table);
    file.columns = time_and_symbol(*table);
    if (!file.columns.has(Role::time)) {
        throw FileError(file.path, "it holds a book, and no column holds a date");
    }
    if (layout == BookLayout::snapshots) {
        sample.study_and_turn(*table, columns);
    } else {
        refuse_doubtful_counts(*table, file);
        refuse_newest_first(sample.study(*table, columns), file.path);
    }
    return BookFiles{*layout, {file, columns}};
}

TickFile recognise_lobster_book(const std::string& path) {
    BookSample sample(path, {});
    const std::optional<TickTable> table = sample.find_table([](const TickTable& each) {
        return mostly(each.rows(), [](const Cells& row) {
            return filled_width(row) % 4 == 0 &&
                   std::ranges::all_of(std::span(row).first(4),
                                       [](Text cell) { return read_any_number(cell).has_value(); });
        });
    });
    TickFile& file = sample.file;
    if (!table || file.json) {
        throw FileError(path,
                        "it is not LOBSTER's order book, whose rows repeat an ask, its size, a bid "
                        "and its size");
    }
    file.header.assign(table->header().begin(), table->header().end());
    file.first_line = table->first_line();
    file.decimal_mark = decimal_mark_in(*table, 1);
    file.implied_decimals = lobster_decimals_in(*table, 0, file.decimal_mark);
    file.least_cells = file.most_cells = table->usual_width() / 4 * 4;
    return file;
}

}  // namespace jxtp
