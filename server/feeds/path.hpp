// The moves of one house market, in order: a walk's or a recording's.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "matching/depth.hpp"
#include "matching/order.hpp"

namespace jxtp {

// Empty until something is added.
struct PriceSpan {
    Price low{INT64_MAX};
    Price high{INT64_MIN};

    void add(Price price) {
        low = std::min(low, price);
        high = std::max(high, price);
    }
};

// The prices at which a move of the house would do something to a client's order.
struct Watch {
    std::optional<Price> bid{};
    std::optional<Price> ask{};
    std::optional<Price> buy_stop{};
    std::optional<Price> sell_stop{};

    // Takes the house's best bids and best asks.
    [[nodiscard]] bool is_met(PriceSpan bids, PriceSpan asks) const {
        return (ask && bids.high >= *ask) || (bid && asks.low <= *bid) ||
               (buy_stop && asks.high >= *buy_stop) || (sell_stop && bids.low <= *sell_stop);
    }
};

// Its times count from when it began.
class Path {
public:
    using Elapsed = std::chrono::milliseconds;

    virtual ~Path() = default;

    // When the next move is; nothing once there are no more.
    [[nodiscard]] virtual std::optional<Elapsed> due() const = 0;

    // Replaces `orders` with the next move's, each side best first.
    virtual void take(std::vector<HouseOrder>& orders) = 0;

    // Whether its orders have ids of their own, and last from move to move.
    [[nodiscard]] virtual bool has_depth() const { return false; }

    // Takes the next move as its difference from the one before, which holds until the next call.
    // Null, with nothing taken, unless it has depth and the move before was taken too.
    virtual const DepthRow* take_row() { return nullptr; }

    // Passes over the moves up to `limit` that neither meet the watch nor are the last. Returns
    // whether there were any.
    virtual bool skip(Elapsed limit, const Watch& watch) = 0;

    // The same, but it stops after a moment's work, and seek() may have to take back what it does
    // beyond `sure`.
    virtual bool skip_some(Elapsed limit, Elapsed sure, const Watch& watch) = 0;

    // Makes the move that is in force at that time the next, even if it has been taken.
    virtual void seek(Elapsed time) = 0;
};

}  // namespace jxtp
