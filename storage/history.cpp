#include "storage/history.hpp"

#include "storage/records.hpp"

namespace jxtp {
namespace {

constexpr const char* by_client_id = "WHERE account = ? AND client_id = ? LIMIT 1";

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

}  // namespace

History::History(Database& database)
    : has_order_(database, std::string("SELECT 1 FROM orders ") + by_client_id),
      order_(database, select_from(Table::orders) + by_client_id),
      trades_(database,
              select_from(Table::trades) + "WHERE account = ? AND id > ? ORDER BY id LIMIT ?"),
      client_ids_(database,
                  "SELECT (SELECT min(client_id) FROM orders WHERE account = ?1),"
                  "       (SELECT max(client_id) FROM orders WHERE account = ?1)") {}

bool History::has_order(std::string_view account, std::string_view client_id) {
    bool found = false;
    for_each_row(has_order_, [&] { found = true; }, account, client_id);
    return found;
}

void History::read_order(std::string_view account, std::string_view client_id,
                         const OrderReader& reader) {
    for_each_row(order_, [&] { reader(jxtp::read_order(order_)); }, account, client_id);
}

void History::read_trades(std::string_view account, TradePage page, const TradeReader& reader) {
    std::vector<FillReport> fills;
    for_each_row(
        trades_, [&] { reader(read_trade(trades_, fills)); }, account, page.after, page.limit);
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
