// What one command caused, in the order in which clients hear of it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "matching/order.hpp"
#include "matching/values/refusal.hpp"

namespace jxtp {

// One side's share in a match. An IOC or FOK order has a single trade for all of its matches.
struct Trade {
    TradeId id{};
    const Order* order = nullptr;
    Quantity quantity;
    Decimal price;
};

// The orders and positions show their state after the command, until the next one.
struct Events {
    Timestamp time;
    std::optional<Refusal> refusal;  // if set, nothing happened but what was due
    const Order* accepted = nullptr;
    const Order* amended = nullptr;
    const Order* renamed = nullptr;  // it has one more alias
    bool is_mass_cancel = false;
    std::optional<Revision> revision;  // if set, the trades only set an earlier one right
    std::vector<Trade> trades;
    std::vector<Fill> fills;              // the legs of an IOC or FOK order's trade
    std::vector<const Order*> statuses;   // changed other than by a partial fill; never the house's
    std::vector<const Order*> triggered;  // stops; each is among the statuses too
    std::vector<const Position*> positions;
    std::vector<std::pair<Quantity, Money>> earlier_holdings;  // their amounts and costs before
    std::vector<InstrumentId> books;                           // those that may look different now
    std::vector<InstrumentId> markets;                         // those whose state was set

    [[nodiscard]] std::span<const Fill> fills_of(const Trade& trade) const {
        return trade.order->is_immediate() ? std::span(fills) : std::span<const Fill>{};
    }

    // The matches that make up any trade.
    [[nodiscard]] std::vector<Fill> legs_of(const Trade& trade) const {
        return trade.order->is_immediate()
                   ? fills
                   : std::vector<Fill>{
                         {{static_cast<std::int64_t>(trade.price.mantissa)}, trade.quantity}};
    }

    // Visits each client's order that has changed. A few may come twice.
    void for_each_order(const auto& visit) const {
        if (accepted != nullptr) {
            visit(*accepted);
        }
        for (const Order* order : statuses) {
            if (order != accepted) {
                visit(*order);
            }
        }
        for (const Trade& trade : trades) {
            const Order* order = trade.order;
            if (order->is_open() && !order->account().is_house() && order != accepted &&
                order != amended) {
                visit(*order);
            }
        }
    }

    void reset(Timestamp now) {
        time = now;
        refusal.reset();
        accepted = amended = renamed = nullptr;
        revision.reset();
        is_mass_cancel = false;
        triggered.clear();
        trades.clear();
        fills.clear();
        statuses.clear();
        positions.clear();
        earlier_holdings.clear();
        books.clear();
        markets.clear();
    }
};

}  // namespace jxtp
