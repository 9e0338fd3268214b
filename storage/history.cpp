#include "storage/history.hpp"

#include <fmt/core.h>

#include "storage/records.hpp"

namespace jxtp {
namespace {

constexpr const char* by_client_id =
    "WHERE (account = ?1 AND client_id = ?2) OR "
    "id = (SELECT order_id FROM aliases WHERE account = ?1 AND alias = ?2) LIMIT 1";

// Runs a query to its end, even past an exception: one left open would pin an old snapshot.
template <typename Visit, typename... Parameters>
void for_each_row(Statement& query, const Visit& visit, const Parameters&... parameters) {
    int index = 0;
    (query.bind(++index, parameters), ...);
    try {
        while (query.step()) {
            visit();
        }
    } catch (...) {
        query.reset();
        throw;
    }
}

// A slice looks at no more rows than this.
constexpr std::int64_t slice_rows = 2000;

// Conditions, and the texts that their parameters stand for.
struct Where {
    std::string sql;
    std::vector<std::string_view> texts{};

    void require(std::string_view test, std::optional<std::string_view> text) {
        if (text) {
            sql += fmt::format(" AND {} ?", test);
            texts.push_back(*text);
        }
    }

    Statement prepare(Database& database, const std::string& query) const {
        Statement statement(database, query);
        int index = 0;
        for (const std::string_view text : texts) {
            statement.bind(++index, text);
        }
        return statement;
    }
};

Where conditions_of(Table table, const HistoryFilter& filter) {
    Where where{fmt::format("id > {}", filter.after)};
    where.require(filter.account ? "account =" : "account <>",
                  filter.account ? std::string_view(*filter.account) : house_name);
    where.require("instrument =", filter.instrument);
    if (filter.order) {
        where.sql += fmt::format(
            " AND (client_id = ? OR EXISTS (SELECT 1 FROM aliases INDEXED BY aliases_by_name"
            " WHERE aliases.account = {0}.account AND alias = ? AND aliases.order_id = {0}.{1}))",
            table_layouts.at(index_of(table)).name, table == Table::orders ? "id" : "order_id");
        where.texts.insert(where.texts.end(), 2, *filter.order);
    }
    if (filter.status) {
        where.sql += fmt::format(" AND status = '{}'", name_of(*filter.status));
    }
    if (filter.is_held) {
        where.sql += *filter.is_held ? " AND status = 'ACCEPTED' AND held"
                                     : " AND NOT (status = 'ACCEPTED' AND held)";
    }
    return where;
}

// The index, if there is one, that narrows the search to no more than a slice.
std::optional<std::string_view> narrow_index(Database& database, Table table,
                                             const HistoryFilter& filter) {
    const auto is_narrow = [&](std::string_view index, const Where& where) {
        return !where
                    .prepare(
                        database,
                        fmt::format("SELECT 1 FROM {} INDEXED BY {} WHERE {} LIMIT 1 OFFSET {}",
                                    table_layouts.at(index_of(table)).name, index, where.sql,
                                    slice_rows))
                    .step();
    };
    const bool is_orders = table == Table::orders;
    if (filter.account) {
        Where own{is_orders ? "true" : fmt::format("id > {}", filter.after)};
        own.require("account =", filter.account);
        const std::string_view index = is_orders ? "orders_by_client_id" : "trades_by_account";
        if (is_narrow(index, own)) {
            return index;
        }
    }
    const bool are_open = filter.status == OrderStatus::accepted || filter.is_held.value_or(false);
    return are_open && is_narrow("open_orders", {"status = 'ACCEPTED'"})
               ? std::optional<std::string_view>("open_orders")
               : std::nullopt;
}

// Without such an index, it walks the next stretch of ids.
void read_slice(Database& database, Table table, HistoryScan& scan, const auto& visit) {
    HistoryFilter& filter = scan.filter;
    const std::string_view name = table_layouts.at(index_of(table)).name;
    const std::optional<std::string_view> index =
        std::exchange(scan.has_begun, true) ? std::nullopt : narrow_index(database, table, filter);
    std::int64_t last = INT64_MAX;
    if (!index) {
        Statement end(database,
                      fmt::format("SELECT id FROM {} WHERE id > {} ORDER BY id LIMIT 1 OFFSET {}",
                                  name, filter.after, slice_rows));
        last = end.step() ? end.integer(0) - 1 : last;
    }
    const Where where = conditions_of(table, filter);
    Statement rows = where.prepare(
        database,
        fmt::format("{} {} WHERE {} AND id <= {} ORDER BY id LIMIT {}", select_from(table),
                    index ? fmt::format("INDEXED BY {}", *index) : "NOT INDEXED", where.sql, last,
                    filter.limit));
    for (; rows.step(); --filter.limit) {
        visit(rows);
    }
    filter.after = last;
    scan.is_done = last == INT64_MAX || filter.limit == 0;
}

}  // namespace

History::History(Database& database)
    : database_(database),
      has_order_(database, std::string("SELECT 1 FROM orders ") + by_client_id),
      order_(database, select_from(Table::orders) + by_client_id),
      client_ids_(database,
                  "SELECT min(id), max(id) FROM ("
                  "  SELECT min(client_id) AS id FROM orders WHERE account = ?1 UNION ALL"
                  "  SELECT max(client_id) FROM orders WHERE account = ?1 UNION ALL"
                  "  SELECT min(alias) FROM aliases WHERE account = ?1 UNION ALL"
                  "  SELECT max(alias) FROM aliases WHERE account = ?1)"),
      client_id_(database, "SELECT client_id FROM orders WHERE id = ?") {}

bool History::has_order(std::string_view account, std::string_view client_id) {
    bool found = false;
    for_each_row(has_order_, [&] { found = true; }, account, client_id);
    return found;
}

void History::read_order(std::string_view account, std::string_view client_id,
                         const OrderReader& reader) {
    for_each_row(order_, [&] { reader(jxtp::read_order(order_)); }, account, client_id);
}

std::optional<std::string> History::client_id_of(OrderId order) {
    std::optional<std::string> id;
    for_each_row(client_id_, [&] { id = client_id_.text(0); }, static_cast<std::int64_t>(order));
    return id;
}

std::vector<std::string> History::ids_of_order(std::string_view account,
                                               std::string_view client_id) {
    std::vector<std::string> ids;
    std::int64_t number = 0;
    read_order(account, client_id, [&](const OrderReport& order) {
        ids.emplace_back(order.client_id.text);
        number = static_cast<std::int64_t>(order.id);
    });
    Statement aliases(database_, "SELECT alias FROM aliases WHERE order_id = ?");
    for_each_row(aliases, [&] { ids.emplace_back(aliases.text(0)); }, number);
    return ids;
}

void History::read_orders(HistoryScan& scan, const OrderReader& reader) {
    if (HistoryFilter& filter = scan.filter; filter.account && filter.order) {
        // Within an account an id names one order, so the search can start at that one.
        std::int64_t id = 0;
        read_order(*filter.account, *filter.order,
                   [&](const OrderReport& order) { id = static_cast<std::int64_t>(order.id); });
        if (id > filter.after) {
            filter.after = id - 1;
            scan.has_begun = true;
            read_slice(database_, Table::orders, scan,
                       [&](const Statement& row) { reader(jxtp::read_order(row)); });
        }
        scan.is_done = true;
        return;
    }
    read_slice(database_, Table::orders, scan,
               [&](const Statement& row) { reader(jxtp::read_order(row)); });
}

void History::read_trades(HistoryScan& scan, const TradeReader& reader) {
    std::vector<FillReport> fills;
    read_slice(database_, Table::trades, scan,
               [&](const Statement& row) { reader(read_trade(row, fills)); });
}

void History::read_sent(std::int64_t first_key, std::int64_t last_key, const SentReader& reader) {
    Statement rows(database_,
                   select_from(Table::fix_messages) + "WHERE id BETWEEN ? AND ? ORDER BY id");
    for_each_row(rows, [&] { reader(jxtp::read_sent(rows)); }, first_key, last_key);
}

IdSpan History::client_ids(std::string_view account) {
    IdSpan span;
    for_each_row(
        client_ids_,
        [&] { span = {std::string(client_ids_.text(0)), std::string(client_ids_.text(1))}; },
        account);
    return span;
}

}  // namespace jxtp
