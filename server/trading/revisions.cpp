#include "server/trading/revisions.hpp"

#include <algorithm>

namespace jxtp {

void Revisions::on_events(const Events& events, Origin /*origin*/) {
    if (!rules_.has_revisions() || events.revision) {
        return;
    }
    for (const Trade& trade : events.trades) {
        const Order& order = *trade.order;
        const Instrument& instrument = order.instrument();
        const Subject subject{MessageType::trade, instrument.symbol, order.mode,
                              instrument.decimal(signed_by(order.side, trade.quantity)),
                              trade.price};
        const RulePointer rule =
            order.account().is_house()
                ? nullptr
                : rules_.fire_revision(subject, order.account().name,
                                       order.session != 0 ? Protocol::fix : Protocol::jxtp);
        if (!rule) {
            continue;
        }
        std::optional<Price> price;
        if (const std::optional<Decimal> wanted = rule->then.corrected_price) {
            const Result<Price> on_grid = instrument.to_price(*wanted, "a correction's price");
            if (!on_grid) {
                log(LogLevel::warning, on_grid.refusal().reason);
                continue;
            }
            price = *on_grid;
        }
        planned_.push_back({&order, trade.id, events.legs_of(trade), price});
        planned_.back().cost = cost_after(events, *order.position);
    }
}

// An offsetting trade would realize a profit that was never made, so the command's trades are
// booked again as the revisions so far leave them.
Money Revisions::cost_after(const Events& events, const Position& position) const {
    const auto place = std::ranges::find(events.positions, &position) - events.positions.begin();
    Position replay = position;
    std::tie(replay.amount, replay.cost) =
        events.earlier_holdings.at(static_cast<std::size_t>(place));
    for (const Trade& trade : events.trades) {
        const auto revised = std::ranges::find(planned_, trade.id, &Planned::trade);
        if (trade.order->position != &position || (revised != planned_.end() && !revised->price)) {
            continue;
        }
        for (const Fill& leg : events.legs_of(trade)) {
            replay.apply(revised != planned_.end() ? revised->price.value_or(leg.price) : leg.price,
                         signed_by(trade.order->side, leg.quantity));
        }
    }
    return replay.cost;
}

void Revisions::after_events() {
    if (planned_.empty()) {
        return;
    }
    for (const Planned& each : std::exchange(planned_, {})) {
        sequencer_.execute(ReviseTrade{each.order->account().id,
                                       each.order->client_id.view(),
                                       {each.trade, each.legs, each.price},
                                       &each.cost});
    }
}

}  // namespace jxtp
