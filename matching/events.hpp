// What one command caused, in the order in which clients hear of it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "matching/order.hpp"
#include "matching/refusal.hpp"

namespace jxtp {

// One match with one resting order.
struct Fill {
    Price price;
    Quantity quantity;
};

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
    std::optional<Refusal> refusal;  // if set, nothing but expiries happened
    const Order* accepted = nullptr;
    std::vector<Trade> trades;
    std::vector<Fill> fills;             // the legs of an IOC or FOK order's trade
    std::vector<const Order*> statuses;  // amended, filled or cancelled; never the house's
    std::vector<const Position*> positions;
    std::vector<InstrumentId> books;  // those that may look different now

    [[nodiscard]] std::span<const Fill> fills_of(const Trade& trade) const {
        return is_immediate(trade.order->mode) ? std::span(fills) : std::span<const Fill>{};
    }

    void reset(Timestamp now) {
        time = now;
        refusal.reset();
        accepted = nullptr;
        trades.clear();
        fills.clear();
        statuses.clear();
        positions.clear();
        books.clear();
    }
};

}  // namespace jxtp
