// The matcher's moves for orders that wait: for a decision, or for the next day.
#include "matching/matcher.hpp"

namespace jxtp {

void Matcher::pend(Order& order, Pending request) {
    order.with_extras().pending = std::make_shared<const Pending>(std::move(request));
    order.updated = now();
    venue_.orders().reserve_id(order);
    chronicle_.note(order);
    chronicle_.add(Pended{state_of(order)});
}

const Pending& Matcher::decide(Order& order, std::optional<Refusal> refusal) {
    venue_.orders().free_reserved_id(order);
    const Pending* request = chronicle_.keep(std::exchange(order.extras->pending, nullptr));
    order.updated = now();
    chronicle_.note(order);
    chronicle_.add(Decided{
        state_of(order), request,
        refusal ? chronicle_.keep(std::make_shared<const Refusal>(std::move(*refusal))) : nullptr});
    return *request;
}

void Matcher::set_notes(Order& order, OrderNotes notes) {
    if (notes != order.notes()) {
        chronicle_.keep(std::exchange(order.with_extras().notes,
                                      std::make_shared<const OrderNotes>(std::move(notes))));
    }
}

void Matcher::put_to_sleep(Order& order, Expiration until) {
    venue_.lift(order);
    touch(order.instrument().id);
    order.is_suspended = true;
    order.with_extras().wakes = until;
    order.updated = now();
    venue_.rest(order);
    chronicle_.add(Adjusted{state_of(order), Adjusted::Cause::done_for_day});
    chronicle_.announce(order);
}

void Matcher::wake(Order& order) {
    const Market& market = venue_.market(order.instrument().id);
    venue_.lift(order);
    if (!market.state.takes_orders() && !order.is_held && !order.is_waiting &&
        market.book.is_reached_by(order.side, order.price)) {
        order.extras->wakes = when_trading_resumes;
        venue_.rest(order);
        chronicle_.note(order);
        return;
    }
    order.is_suspended = false;
    order.extras->wakes.reset();
    order.extras->trades_singly = true;
    order.extras->renewal = {order.filled, TradeId{venue_.counters().trade}};
    order.updated = now();
    chronicle_.add(Adjusted{state_of(order), Adjusted::Cause::renewed});
    chronicle_.announce(order);
    enter(order);
}

}  // namespace jxtp
