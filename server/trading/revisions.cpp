#include "server/trading/revisions.hpp"

#include "server/system/log.hpp"

namespace jxtp {
namespace {

// The position after each revision takes booking all of the command's trades again. Past so many
// bookings the revisions are made together, and their positions and statuses are told once.
constexpr std::size_t max_bookings = 100'000;

}  // namespace

void Revisions::on_events(const Events& events, Origin /*origin*/) {
    if (!rules_.has_revisions() || events.first<Matched>() == nullptr) {
        return;
    }
    trades_ = 0;
    for_each_trade(events, [&](const Trade& trade) {
        const OrderState& order = *trade.order;
        if (order.account->is_house()) {
            return;
        }
        trades_ += std::max<std::size_t>(trade.legs.size(), 1);
        const Instrument& instrument = *order.instrument;
        const Subject subject{MessageType::trade, instrument.symbol, order.mode,
                              instrument.decimal(signed_by(order.side, trade.quantity)),
                              trade.price};
        const RulePointer rule = rules_.fire_revision(
            subject, order.account->name, order.session != 0 ? Protocol::fix : Protocol::jxtp);
        if (!rule) {
            return;
        }
        std::optional<Price> price;
        if (const std::optional<Decimal> wanted = rule->then.corrected_price) {
            const Result<Price> on_grid = instrument.to_price(*wanted, "a correction's price");
            if (!on_grid) {
                log(LogLevel::warning, on_grid.refusal().reason);
                return;
            }
            price = *on_grid;
        }
        planned_.push_back({trade.id, price});
    });
}

void Revisions::after_events() {
    const std::vector<Revision> planned = std::exchange(planned_, {});
    const std::size_t together = planned.size() * trades_ > max_bookings ? planned.size() : 1;
    for (std::size_t first = 0; first < planned.size(); first += together) {
        sequencer_.execute(ReviseTrades{std::span(planned).subspan(first, together)});
    }
}

}  // namespace jxtp
