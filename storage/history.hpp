// Reads finished orders, past trades and the ledger from the tables.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "matching/ledger.hpp"
#include "matching/reports.hpp"
#include "storage/catalogue.hpp"
#include "storage/schema.hpp"

namespace jxtp {

using OrderReader = std::function<void(const OrderReport&)>;
using TradeReader = std::function<void(const TradeReport&)>;
using LedgerReader = std::function<void(const LedgerEntry&)>;

struct HistoryFilter {
    std::optional<std::string> account{};  // absent: all but the house, or in the ledger all
    std::optional<std::string> instrument{};
    std::optional<std::string> order{};   // any of the ids that it has had
    std::optional<OrderStatus> status{};  // for orders alone, like is_held and is_pending
    std::optional<bool> is_held{};
    std::int64_t after = 0;
    std::int64_t limit = 0;
    std::optional<bool> is_pending{};
    std::optional<std::string> currency{};  // for the ledger alone
};

// A read that may be long. Each call does a few milliseconds of it, and moves the filter on.
struct HistoryScan {
    HistoryFilter filter;
    bool has_begun = false;
    bool is_done = false;

    // The tables do not hold all that it must see yet, so it should be tried after the next commit.
    bool is_waiting = false;
    std::optional<std::int64_t> needed_batch{};
};

// For tables of any version.
class History {
public:
    explicit History(Database& database);

    // Whether that order is the account's, and has or had this id.
    bool is_named(OrderId order, std::string_view account, std::string_view client_id);

    // Calls `reader` if there is such an order.
    void read_order(OrderId order, const OrderReader& reader);

    std::vector<std::string> aliases_of(OrderId order);

    // Oldest first. With `only`, the scan ends after a look at that order.
    void read_orders(HistoryScan& scan, const OrderReader& reader,
                     std::optional<OrderId> only = std::nullopt);
    void read_trades(HistoryScan& scan, const TradeReader& reader);
    void read_ledger(HistoryScan& scan, const LedgerReader& reader);

private:
    // How a slice finds its rows, and the last id that it looks at.
    struct Stretch {
        std::string access;
        std::int64_t last;
    };

    Stretch next_stretch(Table table, const HistoryScan& scan);
    void read_stretch(Table table, HistoryScan& scan, const Stretch& stretch,
                      const std::function<void(const Statement&)>& visit);

    Database& database_;
    std::int64_t version_;
    Statement is_named_;
    Statement order_;
};

}  // namespace jxtp
