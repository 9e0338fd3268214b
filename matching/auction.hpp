// Where orders wait for an auction, and the price at which it would uncross.
#pragma once

#include "matching/market.hpp"

namespace jxtp {

struct Uncrossing {
    Price price;
    Int128 volume = 0;     // in units
    Int128 imbalance = 0;  // what is bid at that price, less what is offered

    friend bool operator==(const Uncrossing&, const Uncrossing&) = default;
};

// Nothing without an auction, or if nothing would trade.
[[nodiscard]] std::optional<Uncrossing> uncrossing_of(const Market& market);

// The books whose orders take part in the market's auction. Some are null.
[[nodiscard]] std::array<const Book*, 3> books_in_auction(const Market& market);

// For an order that is neither set aside nor a waiting stop.
[[nodiscard]] inline bool is_gathered(const Order& order) {
    return !order.price || order.instructions().auction;
}

// Its place in Market::gathered.
[[nodiscard]] inline std::size_t gathering_of(const Order& order) {
    return index_of(order.instructions().auction.value_or(AuctionKind::intraday));
}

// Where market orders queue: ahead of every limit.
[[nodiscard]] inline Price beyond_limits(Side side) {
    return {side == Side::buy ? max_units + 1 : 0};
}

// Whether an order with these terms would wait for an auction out of the book's sight.
[[nodiscard]] inline bool would_gather(const Market& market, bool has_price, Mode mode,
                                       const Instructions& instructions) {
    return instructions.auction ||
           (market.state.auction && !has_price && mode != Mode::fok && !instructions.minimum);
}

}  // namespace jxtp
