#include "server/feeds/books/book_sample.hpp"

#include "server/feeds/ticks/columns.hpp"
#include "server/feeds/ticks/rows.hpp"

namespace jxtp {

BookSample::BookSample(const std::string& path, TickOptions options)
    : file{path, std::move(options), std::make_shared<Fingerprint>(path)},
      lines(read_sample(file)) {}

std::optional<TickTable> BookSample::find_table(const std::function<bool(const TickTable&)>& fits) {
    file.json = find_json(lines, file.path, JsonLevels::all);
    for (const char separator : cell_separators) {
        file.separator = separator;
        TickTable table = file.json ? TickTable(lines, *file.json) : TickTable(lines, separator);
        if (!table.rows().empty() && fits(table)) {
            return table;
        }
        if (file.json) {
            break;
        }
    }
    return std::nullopt;
}

// The study learns the decimal mark and the unit of prices from the columns that have roles.
bool BookSample::study(const TickTable& table, const BookColumns& columns) {
    const ColumnRoles roles = file.columns;
    const auto show = [&](Role role, std::size_t place) {
        if (place != no_column) {
            file.columns.set(role, place);
        }
    };
    show(Role::price, columns.price);
    show(Role::bid_size, columns.size);
    if (const auto& [bids, asks] = columns.levels; !bids.empty()) {
        show(Role::low, bids.front().price);
        show(Role::high, asks.front().price);
        show(Role::ask_size, asks.front().size);
    }
    // A vendor's opening snapshot has the times of its orders, which follow no order.
    const bool has_clock = roles.has(Role::date);
    show(Role::time, has_clock ? no_column : columns.received);
    const bool is_newest_first = study_table(lines, table, file);
    file.columns.set(Role::time, roles.place(Role::time));
    return is_newest_first;
}

void BookSample::study_and_turn(const TickTable& table, const BookColumns& columns) {
    refuse_doubtful_counts(table, file);
    if (study(table, columns)) {
        file.newest_first = std::make_shared<const LineBlocks>(file);
    }
}

std::size_t column_named(const TickTable& table, std::initializer_list<std::string_view> keys) {
    for (const std::string_view key : keys) {
        if (const std::optional<std::size_t> place = table.column({key})) {
            return *place;
        }
    }
    return no_column;
}

ColumnRoles time_and_symbol(const TickTable& table) {
    ColumnRoles roles;
    if (const ColumnRoles named = roles_by_name(table.header()); named.has(Role::symbol)) {
        roles.set(Role::symbol, named.place(Role::symbol));
    }
    // Databento's samples of a book have no action, and their ts_event is the last trade's.
    const std::size_t place = table.column({"action"})
                                  ? column_named(table, {"tsevent", "timestamp"})
                                  : column_named(table, {"tsrecv", "timestamp"});
    if (mostly(table.rows(), [&](const Cells& row) {
            const std::optional<WrittenTime> time = read_any_time(cell_at(row, place));
            return time && time->is_utc();
        })) {
        roles.set(Role::time, place);
    } else {
        find_time(roles, table.header(), table.rows());
    }
    return roles;
}

}  // namespace jxtp
