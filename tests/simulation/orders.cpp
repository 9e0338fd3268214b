#include "simulation/orders.hpp"

#include "simulation/market.hpp"

namespace jxtp::simulation {

Decimal random_size(Dice& dice) {
    return {Int128{5} * dice.between(1, 20), 1};
}

Decimal random_price(Dice& dice, Side side) {
    const std::int64_t ticks_away = dice.between(-3, 6);
    return {10'000 + (25 * (side == Side::buy ? -ticks_away : ticks_away)), 2};
}

OrderTerms random_order(Dice& dice, Timestamp exchange_time) {
    OrderTerms order;
    order.instrument = dice.among(symbols);
    order.side = dice.pick({Side::buy, Side::sell});
    order.size = random_size(dice);
    order.mode = dice.pick({Mode::gtc, Mode::gtc, Mode::gtc, Mode::gtd, Mode::ioc, Mode::fok});
    const bool is_resting = !is_immediate(order.mode);
    if (is_resting || !dice.one_in(3)) {
        order.price = random_price(dice, is_resting ? order.side : opposite(order.side));
    }
    if (order.mode == Mode::gtd) {
        order.expiration =
            whole_milliseconds(exchange_time) + std::chrono::milliseconds(dice.between(1, 8000));
    }
    if (dice.one_in(8)) {
        order.stop_price = random_price(dice, opposite(order.side));
    }
    if (is_resting && dice.one_in(5)) {
        order.display = std::min(order.size, Decimal{dice.between(1, 3)});
    }
    if (dice.one_in(10)) {
        order.minimum = std::min(order.size, random_size(dice));
    }
    order.is_post_only = is_resting && !order.stop_price && !order.minimum && dice.one_in(8);
    if (order.instrument == "HOURS" && order.mode == Mode::gtc && !order.stop_price &&
        !order.display && !order.minimum && !order.is_post_only && dice.one_in(3)) {
        order.auction = dice.pick({AuctionKind::open, AuctionKind::close});
    }
    return order;
}

OrderTerms other_terms(Dice& dice, const OrderTerms& order, Timestamp now) {
    OrderTerms other = random_order(dice, now);
    other.instrument = order.instrument;
    other.side = order.side;
    other.minimum = order.minimum;
    other.auction = order.auction;
    return other;
}

}  // namespace jxtp::simulation
