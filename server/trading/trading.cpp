#include "server/trading/trading.hpp"

#include "server/trading/any_instrument.hpp"

namespace jxtp {
namespace {

Subject subject_of_order(MessageType type, const Order* order) {
    if (order == nullptr || !order->is_open()) {
        return {type};
    }
    const OrderReport terms = report(*order);
    return {type, terms.instrument, terms.mode, terms.amount, terms.price};
}

// A fill gets in first, so that the request comes too late.
template <typename Change>
std::optional<Refusal> submit_change(Exchange& exchange, const Change& change, const Rule* outcome,
                                     Origin origin) {
    if (outcome != nullptr && outcome->then.action == Action::reject) {
        return outcome->then.refusal;
    }
    if (outcome != nullptr) {
        const FillOrder fill{change.account, change.order, outcome->then.script};
        if (std::optional<Refusal> refusal = exchange.sequencer.execute(fill)) {
            return refusal;
        }
    }
    return exchange.sequencer.execute(change, origin);
}

}  // namespace

Subject subject_of(const NewOrder& order, const Venue& /*venue*/) {
    return {MessageType::order, order.instrument, order.mode, order.amount, order.price};
}

Subject subject_of(const CancelOrder& cancel, const Venue& venue) {
    return subject_of_order(MessageType::cancel, venue.orders().find(cancel.account, cancel.order));
}

Subject subject_of(const AmendOrder& amendment, const Venue& venue) {
    Subject subject = subject_of_order(MessageType::amend,
                                       venue.orders().find(amendment.account, amendment.order));
    subject.amount = amendment.amount ? amendment.amount : subject.amount;
    subject.price = amendment.price ? amendment.price : subject.price;
    return subject;
}

Subject subject_of(const CancelAll& cancel, const Venue& /*venue*/) {
    return {MessageType::cancel, cancel.instrument.value_or("")};
}

std::optional<Refusal> submit(Exchange& exchange, NewOrder order, const Rule* outcome,
                              Connection& client) {
    if (outcome != nullptr && outcome->then.action == Action::reject) {
        return outcome->then.refusal;
    }
    if (exchange.settings.any_instrument) {
        if (std::optional<Refusal> refusal = prepare_market(exchange, order)) {
            return refusal;
        }
    }
    if (outcome != nullptr) {
        order.script = outcome->then.script;
    }
    order.tether = client.tether_order();
    return exchange.sequencer.execute(order, {&client});
}

std::optional<Refusal> submit(Exchange& exchange, const CancelOrder& cancel, const Rule* outcome,
                              Origin origin) {
    return submit_change(exchange, cancel, outcome, origin);
}

std::optional<Refusal> submit(Exchange& exchange, const AmendOrder& amendment, const Rule* outcome,
                              Origin origin) {
    return submit_change(exchange, amendment, outcome, origin);
}

std::optional<Refusal> submit(Exchange& exchange, const CancelAll& cancel, const Rule* outcome,
                              Origin origin) {
    if (outcome != nullptr && outcome->then.action == Action::reject) {
        return outcome->then.refusal;
    }
    return exchange.sequencer.execute(cancel, origin);
}

}  // namespace jxtp
