// Finds the columns of a file of trades.
#include "matching/values/text.hpp"
#include "server/feeds/books/book_sample.hpp"
#include "server/feeds/ticks/columns.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

bool holds_numbers(const TickTable& table, std::size_t place) {
    return mostly(table.rows(), [&](const Cells& row) {
        return read_any_number(cell_at(row, place)).has_value();
    });
}

bool holds_booleans(const TickTable& table, std::size_t place) {
    return mostly(table.rows(), [&](const Cells& row) {
        return has_word(cell_at(row, place), {"true", "false"});
    });
}

// Binance's stream has keys of one letter, some of which differ only in case.
std::size_t column_spelt(const TickTable& table, Text name) {
    const auto found = std::ranges::find(table.header(), name);
    return found == table.header().end() ? no_column
                                         : static_cast<std::size_t>(found - table.header().begin());
}

BookColumns find_named_trades(const TickTable& table, ColumnRoles& roles) {
    roles = time_and_symbol(table);
    if (std::max(column_spelt(table, "T"), column_spelt(table, "m")) != no_column) {
        roles.set(Role::time, column_spelt(table, "T"));
        if (column_spelt(table, "s") != no_column) {
            roles.set(Role::symbol, column_spelt(table, "s"));
        }
    }
    const ColumnRoles named = roles_by_name(table.header());
    return {
        .side =
            column_named(table, {"aggressor", "aggressorside", "takerside", "side", "direction"}),
        .price = named.has(Role::price) ? named.place(Role::price) : column_named(table, {"p"}),
        .size = column_named(table, {"size", "amount", "qty", "quantity", "tradesize", "volume",
                                     "shares", "sz", "vol", "q"}),
        .buyer_is_maker = column_named(table, {"isbuyermaker", "buyermaker", "m"}),
    };
}

BookColumns find_bare_trades(const TickTable& table, ColumnRoles& roles) {
    roles = {};
    // Binance's trades and its aggregated ones: an id, a price, a size, one or two more, the time.
    for (const std::size_t maker : {5U, 6U}) {
        if (holds_booleans(table, maker)) {
            roles.set(Role::time, maker - 1);
            return {.price = 1, .size = 2, .buyer_is_maker = maker};
        }
    }
    find_time(roles, {}, table.rows());
    const std::size_t price = roles.width();
    return table.usual_width() <= price + 3
               ? BookColumns{.side = price + 2, .price = price, .size = price + 1}
               : BookColumns{};
}

void refuse_books_and_bars(BookSample sample) {
    const std::string path = sample.file.path;
    if (recognise_depth(sample)) {
        throw FileError(path, "it holds a book, and trades_file must hold trades");
    }
    ColumnRoles roles;
    try {
        roles = recognise(path, sample.file.options).columns;
    } catch (const FileError&) {
        return;  // what leaves a replay in doubt is settled by calling the file trades
    }
    if (roles.has_quotes() || roles.has_bars()) {
        throw FileError(path,
                        std::string(roles.has_quotes() ? "it holds quotes" : "it holds bars") +
                            ", and trades_file must hold trades");
    }
}

}  // namespace

BookTable recognise_trades(const std::string& path, TickOptions options) {
    const std::string symbol = std::exchange(options.symbol, {});
    options.columns.reset();
    BookSample sample(path, std::move(options));
    refuse_books_and_bars(sample);
    TickFile& file = sample.file;
    BookColumns columns;
    const std::optional<TickTable> table = sample.find_table([&](const TickTable& each) {
        columns = each.header().empty() ? find_bare_trades(each, file.columns)
                                        : find_named_trades(each, file.columns);
        return file.columns.has(Role::time) && holds_numbers(each, columns.price) &&
               holds_numbers(each, columns.size);
    });
    if (!table) {
        throw FileError(path,
                        "it has no columns for a trade's time, price and size; give it a header "
                        "such as time,price,size,side");
    }
    file.options.symbol = file.columns.has(Role::symbol) ? symbol : "";
    sample.study_and_turn(*table, columns);
    return {file, columns};
}

}  // namespace jxtp
