// Reads finished orders and past trades from the tables.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "matching/reports.hpp"
#include "storage/catalogue.hpp"
#include "storage/sqlite.hpp"

namespace jxtp {

using OrderReader = std::function<void(const OrderReport&)>;
using TradeReader = std::function<void(const TradeReport&)>;

struct HistoryFilter {
    std::optional<std::string> account{};  // absent: all but the house
    std::optional<std::string> instrument{};
    std::optional<std::string> order{};   // any of the ids that it has had
    std::optional<OrderStatus> status{};  // for orders alone, like is_held
    std::optional<bool> is_held{};
    std::int64_t after = 0;
    std::int64_t limit = 0;
};

// A read that may be long. Each call does a few milliseconds of it, and moves the filter on.
struct HistoryScan {
    HistoryFilter filter;
    bool has_begun = false;
    bool is_done = false;
    bool is_waiting = false;
};

// The first and last of some ids, in the order of their bytes.
struct IdSpan {
    std::string first;
    std::string last;

    [[nodiscard]] bool covers(std::string_view id) const { return first <= id && id <= last; }
};

class History {
public:
    explicit History(Database& database);

    bool has_order(std::string_view account, std::string_view client_id);

    // Calls `reader` if there is such an order.
    void read_order(std::string_view account, std::string_view client_id,
                    const OrderReader& reader);

    std::optional<std::string> client_id_of(OrderId order);

    // All that the order with this one has had; none if there is no such order.
    std::vector<std::string> ids_of_order(std::string_view account, std::string_view client_id);

    // Oldest first.
    void read_orders(HistoryScan& scan, const OrderReader& reader);
    void read_trades(HistoryScan& scan, const TradeReader& reader);

    void read_sent(std::int64_t first_key, std::int64_t last_key, const SentReader& reader);

    // For an account without orders it covers no id, since none is empty.
    IdSpan client_ids(std::string_view account);

private:
    Database& database_;
    Statement has_order_;
    Statement order_;
    Statement client_ids_;
    Statement client_id_;
};

}  // namespace jxtp
