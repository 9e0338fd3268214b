// How the markets begin and end their auctions.
#include <fmt/core.h>

#include "server/core/sequencer.hpp"

namespace jxtp {

std::optional<Refusal> Markets::start_auction(const StartAuction& command) {
    MarketState state = market(command.instrument).state;
    if (state.phase == Phase::closed || state.auction) {
        return Refusal{Code::halted,
                       fmt::format("instrument {} is {}",
                                   in_quotes(market(command.instrument).instrument.symbol),
                                   state.auction ? "in an auction already" : "closed")};
    }
    const bool was_halted = state.is_halted();
    state.auction = {command.kind, whole_milliseconds(sequencer_.now()) + command.duration};
    state.phase = phase_for(command.instrument, state, was_halted);
    sequencer_.execute(SetMarket{command.instrument, state});
    if (was_halted) {  // which is how real markets open again
        set_halted(command.instrument, false);
    }
    return std::nullopt;
}

void Markets::note(const Events& events) {
    if (events.first<MarketChanged>() != nullptr) {
        events.for_each([&](const MarketChanged& event) { plan_end_of_auction(event.instrument); });
    }
}

void Markets::plan_end_of_auction(InstrumentId instrument) {
    if (const std::optional<Auction>& auction = market(instrument).state.auction) {
        const Timestamp now = std::min<Timestamp>(sequencer_.now(), auction->ends);
        const Hours& own = hours(instrument);
        const Expiration closing = own.is_open(now) || own.auction_at(now)
                                       ? own.next_change(now).value_or(Expiration::max())
                                       : whole_milliseconds(now);
        auction_ends_.emplace(std::min(auction->ends, closing), instrument);
    }
}

std::vector<InstrumentId> Markets::ending_by(Expiration time) const {
    std::vector<InstrumentId> instruments;
    for (auto each = auction_ends_.begin(); each != auction_ends_.end() && each->first <= time;
         ++each) {
        instruments.push_back(each->second);
    }
    return instruments;
}

void Markets::end_auctions() {
    while (next_uncrossing() <= whole_milliseconds(sequencer_.now())) {
        end_auction_if_due(auction_ends_.extract(auction_ends_.begin()).value().second);
    }
}

void Markets::end_auction_if_due(InstrumentId instrument) {
    const MarketState& state = market(instrument).state;
    const Timestamp now = sequencer_.now();
    const bool is_open = hours(instrument).is_open(now);
    if (!state.auction || state.is_halted() ||
        (state.auction->ends > now && (is_open || hours(instrument).auction_at(now)))) {
        return;
    }
    sequencer_.execute(Uncross{instrument, is_open ? Phase::open : Phase::closed});
    if (!is_open) {
        house_.follow(market(instrument), now);  // which stops it
    }
}

}  // namespace jxtp
