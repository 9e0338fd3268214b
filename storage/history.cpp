#include "storage/history.hpp"

#include <fmt/core.h>

#include "storage/records.hpp"

namespace jxtp {
namespace {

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
    where.require("currency =", filter.currency);
    if (filter.order) {
        where.sql += fmt::format(
            " AND (client_id = ? OR EXISTS (SELECT 1 FROM aliases"
            " WHERE aliases.order_id = {}.{} AND alias = ?))",
            layout_of(table).name, table == Table::orders ? "id" : "order_id");
        where.texts.insert(where.texts.end(), 2, *filter.order);
    }
    if (filter.status) {
        where.sql += fmt::format(" AND status = '{}'", name_of(*filter.status));
    }
    if (filter.is_held) {
        where.sql += *filter.is_held ? " AND status = 'ACCEPTED' AND held"
                                     : " AND NOT (status = 'ACCEPTED' AND held)";
    }
    if (filter.is_pending) {
        where.sql += *filter.is_pending ? " AND pending IS NOT NULL" : " AND pending IS NULL";
    }
    return where;
}

bool has_few_open_orders(Database& database) {
    return !Statement(database, fmt::format("SELECT 1 FROM orders INDEXED BY open_orders "
                                            "WHERE status = 'ACCEPTED' LIMIT 1 OFFSET {}",
                                            slice_rows))
                .step();
}

}  // namespace

History::History(Database& database)
    : database_(database),
      version_(version_of(database)),
      is_named_(database,
                "SELECT 1 FROM orders WHERE id = ?1 AND account = ?2 AND (client_id = ?3 OR "
                "EXISTS (SELECT 1 FROM aliases WHERE order_id = ?1 AND alias = ?3))"),
      order_(database, select_from(Table::orders, version_) + "WHERE id = ?") {}

bool History::is_named(OrderId order, std::string_view account, std::string_view client_id) {
    bool found = false;
    for_each_row(
        is_named_, [&] { found = true; }, static_cast<std::int64_t>(order), account, client_id);
    return found;
}

void History::read_order(OrderId order, const OrderReader& reader) {
    for_each_row(
        order_, [&] { reader(jxtp::read_order(order_)); }, static_cast<std::int64_t>(order));
}

std::vector<std::string> History::aliases_of(OrderId order) {
    std::vector<std::string> ids;
    Statement aliases(database_, "SELECT alias FROM aliases WHERE order_id = ? ORDER BY place");
    for_each_row(
        aliases, [&] { ids.emplace_back(aliases.text(0)); }, static_cast<std::int64_t>(order));
    return ids;
}

void History::read_orders(HistoryScan& scan, const OrderReader& reader,
                          std::optional<OrderId> only) {
    const auto visit = [&](const Statement& row) { reader(jxtp::read_order(row)); };
    if (!only) {
        read_stretch(Table::orders, scan, next_stretch(Table::orders, scan), visit);
        return;
    }
    const auto id = static_cast<std::int64_t>(*only);
    scan.filter.after = std::max(scan.filter.after, id - 1);
    read_stretch(Table::orders, scan, {"NOT INDEXED", id}, visit);
    scan.is_done = true;
}

void History::read_trades(HistoryScan& scan, const TradeReader& reader) {
    read_stretch(Table::trades, scan, next_stretch(Table::trades, scan),
                 [&](const Statement& row) { reader(read_trade(row)); });
}

// The scan counts entries, and each row has up to four.
void History::read_ledger(HistoryScan& scan, const LedgerReader& reader) {
    HistoryFilter& filter = scan.filter;
    if (!layout_of(Table::movements).versions.include(version_)) {
        scan.is_done = true;
        return;
    }
    HistoryScan rows = scan;
    rows.filter.after -= Movement::ids - 1;
    rows.filter.limit = std::min(filter.limit, slice_rows) + 1;
    if (filter.account == house_name) {
        rows.filter.account.reset();
    }
    const auto offer = [&](const LedgerEntry& entry) {
        if (entry.id > filter.after && filter.limit > 0 &&
            (!filter.account || entry.account == *filter.account)) {
            --filter.limit;
            reader(entry);
        }
    };
    read_stretch(Table::movements, rows, next_stretch(Table::movements, rows),
                 [&](const Statement& row) { read_movement(row).for_each_entry(offer); });
    filter.after = rows.filter.after;
    scan.has_begun = true;
    scan.is_done = filter.after == INT64_MAX || filter.limit == 0;
}

// It walks the pending or the account's rows if it can, and else all.
History::Stretch History::next_stretch(Table table, const HistoryScan& scan) {
    const HistoryFilter& filter = scan.filter;
    const bool are_open = filter.status == OrderStatus::accepted || filter.is_held.value_or(false);
    if (!scan.has_begun && are_open && has_few_open_orders(database_)) {
        return {"INDEXED BY open_orders", INT64_MAX};
    }
    const std::string_view name = layout_of(table).name;
    std::string access = "NOT INDEXED";
    Where ahead{fmt::format("id > {}", filter.after)};
    if (filter.is_pending.value_or(false)) {
        access = "INDEXED BY pending_orders";
        ahead.sql += " AND pending IS NOT NULL";
    } else if (filter.account && (table == Table::trades || version_ > 1)) {
        access = fmt::format("INDEXED BY {}_by_account", name);
        ahead.require("account =", filter.account);
    }
    Statement end = ahead.prepare(
        database_, fmt::format("SELECT id FROM {} {} WHERE {} ORDER BY id LIMIT 1 OFFSET {}", name,
                               access, ahead.sql, slice_rows));
    return {access, end.step() ? end.integer(0) - 1 : INT64_MAX};
}

void History::read_stretch(Table table, HistoryScan& scan, const Stretch& stretch,
                           const std::function<void(const Statement&)>& visit) {
    HistoryFilter& filter = scan.filter;
    const Where where = conditions_of(table, filter);
    Statement rows =
        where.prepare(database_, fmt::format("{} {} WHERE {} AND id <= {} ORDER BY id LIMIT {}",
                                             select_from(table, version_), stretch.access,
                                             where.sql, stretch.last, filter.limit));
    for (; rows.step(); --filter.limit) {
        visit(rows);
    }
    filter.after = stretch.last;
    scan.has_begun = true;
    scan.is_done = stretch.last == INT64_MAX || filter.limit == 0;
}

}  // namespace jxtp
