// The matcher's moves that rewrite the past: busts, corrections, and orders that were finished.
#include "matching/auction.hpp"
#include "matching/matcher.hpp"

namespace jxtp {

void Matcher::revisit(Order& order) {
    if (!order.is_open()) {
        OrderPool::revive(order);
        venue_.orders().note_finished(order);
    }
}

void Matcher::reopen(Order& filled) {
    OrderPool::revive(filled);
    filled.status = OrderStatus::accepted;
    filled.has_just_ended = false;
    filled.is_suspended = false;
    filled.extras->wakes.reset();
    filled.extras->trades_singly = true;
    filled.extras->steps.clear();
}

void Matcher::revise(Order& order, Booking& leg, std::optional<Fill> now) {
    Position& house = venue_.position(house_account, order.instrument().id);
    const Fill was{leg.price, signed_by(order.side, leg.amount)};
    const TradeId first_offset{venue_.counters().trade + 1};
    const auto settle_with_house = [&](Fill both, const Money& fee) {
        if (order.position->funding != nullptr) {
            treasury_.book_trade(*order.position, TradeId{venue_.counters().trade + 1},
                                 payment_for(order, both), fee);
        }
        fill(order, both);
        note_change(house);
        house.apply(both.price, signed_by(opposite(order.side), both.quantity));
        venue_.counters().trade += 2;
    };
    revisit(order);
    refund(order, was, leg);
    settle_with_house({was.price, -was.quantity}, -leg.fee);
    const Money fee = now ? charge(order, *now, leg.liquidity) : Money{};
    if (now) {
        settle_with_house(*now, fee);
    }
    const Quantity more = now.value_or(Fill{}).quantity - was.quantity;
    if (order.extras) {
        if (std::optional<Renewal>& renewal = order.extras->renewal;
            renewal && leg.trade <= renewal->last_trade) {
            renewal->filled += more;
        }
    }
    settle_revision(order, more);
    if (!order.is_held) {
        touch(order.instrument().id);
    }
    chronicle_.announce(order);
    const Revised event{{state_of(order), leg.trade, leg.leg, leg.liquidity, fee},
                        was,
                        now,
                        house.account,
                        first_offset,
                        leg.correction,
                        leg.fee};
    chronicle_.add(event);
    leg.price = now.value_or(was).price;
    leg.amount += signed_by(order.side, more);
    leg.fee = fee;
    leg.correction = event.remade();
}

// For an order whose filled quantity has changed by so much.
void Matcher::settle_revision(Order& order, Quantity more) {
    if (order.is_open()) {
        settle(order, more);
        return;
    }
    if (order.unfilled().is_zero() && order.cancel_reason == CancelReason::busted) {
        order.status = OrderStatus::filled;
        order.cancel_reason.reset();
    }
    if (order.status != OrderStatus::filled || order.unfilled().is_zero()) {
        return;
    }
    const bool has_expired =
        order.mode == Mode::gtd && order.expiration <= whole_milliseconds(now());
    if (!order.follows_matrices() || is_gathered(order) || is_immediate(order.mode) ||
        has_expired) {
        order.status = OrderStatus::cancelled;
        order.cancel_reason = CancelReason::busted;
        return;
    }
    // Were it to trade at once, a rule could bust it again and again.
    reopen(order);
    order.is_held =
        order.is_held ||
        venue_.market(order.instrument().id).book.is_reached_by(order.side, order.price);
    queue(order);
}

}  // namespace jxtp
