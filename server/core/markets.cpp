#include "server/core/markets.hpp"

#include "server/core/sequencer.hpp"

namespace jxtp {

using namespace std::chrono_literals;

const Market& Markets::market(InstrumentId instrument) const {
    return sequencer_.venue().market(instrument);
}

bool Markets::is_closed(InstrumentId instrument) const {
    return index_of(instrument) < schedules_.size() && schedules_[index_of(instrument)].is_closed;
}

void Markets::keep_hours(InstrumentId instrument) {
    const Hours& hours = sequencer_.directory().instrument(instrument).hours;
    const Timestamp now = sequencer_.now();
    schedules_.resize(std::max(schedules_.size(), index_of(instrument) + 1));
    const Schedule schedule{!hours.is_open(now),
                            hours.next_change(now).value_or(Expiration::max())};
    const Schedule before = std::exchange(schedules_[index_of(instrument)], schedule);
    if (schedule.next_change != Expiration::max()) {
        openings_and_closings_.emplace(schedule.next_change, instrument);
    }
    if (schedule.is_closed != before.is_closed) {
        MarketState state = market(instrument).state;
        state.phase = state.is_halted() ? Phase::halted : phase_by_hours(instrument);
        sequencer_.execute(SetMarket{instrument, state});
    }
}

void Markets::start(InstrumentId instrument) {
    keep_hours(instrument);
    house_.set_path(instrument, sequencer_.directory().path(instrument, market(instrument).state));
    requote(instrument, sequencer_.now());
}

void Markets::begin_walk(InstrumentId instrument, std::optional<Decimal> price) {
    MarketState state = market(instrument).state;
    state.walk_price = price;
    state.walk_began = whole_milliseconds(sequencer_.now());
    sequencer_.execute(SetMarket{instrument, state});
    start(instrument);
}

QuoteHouse Markets::current_move(InstrumentId instrument, const MarketState& state,
                                 Timestamp time) {
    out_of_date_.erase(instrument);
    return house_.current_move(instrument, state, is_closed(instrument), time);
}

// Has the house show its move of that time, unless it is frozen, and go on from there.
void Markets::requote(InstrumentId instrument, Timestamp time) {
    const QuoteHouse move = current_move(instrument, market(instrument).state, time);
    if (!market(instrument).state.is_frozen()) {
        sequencer_.execute(move);
    }
    house_.follow(market(instrument), time);
}

void Markets::resume_if_opened(InstrumentId instrument, Timestamp then) {
    if (!sequencer_.directory().instrument(instrument).hours.is_open(then) ||
        !market(instrument).waiting_house_orders.empty()) {
        sequencer_.execute(ResumeTrading{instrument});
    }
}

void Markets::set_halted(InstrumentId instrument, bool is_halted) {
    MarketState state = market(instrument).state;
    if (state.is_halted() == is_halted) {
        return;
    }
    state.phase = is_halted ? Phase::halted : phase_by_hours(instrument);
    sequencer_.execute(SetMarket{instrument, state});
    // It may have opened, closed or been restarted during the halt.
    if (!is_halted && house_.is_behind(instrument)) {
        requote(instrument, sequencer_.now());
    }
    sequencer_.execute(ResumeTrading{instrument});
    house_.follow(market(instrument), sequencer_.now());
    sequencer_.keep_time();
}

void Markets::hold_book(InstrumentId instrument, std::span<const HouseOrder> orders) {
    MarketState state = market(instrument).state;
    state.is_book_held = true;
    sequencer_.execute(SetMarket{instrument, state});
    sequencer_.execute(QuoteHouse{instrument, orders});
    house_.follow(market(instrument), sequencer_.now());
}

void Markets::release_book(InstrumentId instrument) {
    MarketState state = market(instrument).state;
    if (!std::exchange(state.is_book_held, false)) {
        return;
    }
    sequencer_.execute(SetMarket{instrument, state});
    // Even in a halt, the orders that were put there go. Clients may have come to cross the move
    // while it was away, however old it is.
    sequencer_.execute(
        QuoteHouse{instrument, current_move(instrument, state, sequencer_.now()).orders});
    house_.follow(market(instrument), sequencer_.now());
}

// With the house's orders in them, subscribers get one quote, and no empty one first.
std::vector<SavedMarket> Markets::rewind(std::vector<SavedMarket> saved,
                                         std::optional<Timestamp> then) {
    const Expiration now = whole_milliseconds(sequencer_.now());
    std::vector<SavedMarket> all(sequencer_.venue().markets().size());
    for (SavedMarket& each : saved) {
        all.at(index_of(each.instrument)) = std::move(each);
    }
    for (std::size_t index = 0; index < all.size(); ++index) {
        const auto instrument = static_cast<InstrumentId>(index);
        MarketState& state = all[index].state;
        all[index].instrument = instrument;
        state.walk_began =
            then ? house_.walk_began(state) + (now - whole_milliseconds(*then)) : now;
        state.phase = state.is_halted() ? Phase::halted : phase_by_hours(instrument);
        house_.set_path(instrument, sequencer_.directory().path(instrument, state));
        const QuoteHouse move = current_move(instrument, state, now);
        if (!state.is_frozen()) {
            all[index].house_orders.assign(move.orders.begin(), move.orders.end());
        }
    }
    return all;
}

void Markets::follow_all() {
    for (const Market& each : sequencer_.venue().markets()) {
        house_.follow(each, sequencer_.now());
    }
}

Expiration Markets::next_due() const {
    const std::optional<DueMove> move = house_.next_move();
    return std::min(
        move ? move->time : Expiration::max(),
        openings_and_closings_.empty() ? Expiration::max() : openings_and_closings_.begin()->first);
}

void Markets::run_next(Expiration limit) {
    const std::optional<DueMove> move = house_.next_move();
    const auto change = openings_and_closings_.begin();
    if (change != openings_and_closings_.end() && (!move || change->first <= move->time)) {
        const auto [due, instrument] = openings_and_closings_.extract(change).value();
        keep_hours(instrument);
        requote(instrument, sequencer_.now());
        resume_if_opened(instrument, due - 1ms);
        return;
    }
    const InstrumentId instrument = move.value_or(DueMove{}).instrument;
    const Expiration closing = schedules_.at(index_of(instrument)).next_change;
    if (!sequencer_.is_watched(instrument) &&
        house_.skip_idle_moves(market(instrument), std::min(limit, closing - 1ms))) {
        out_of_date_.insert(instrument);
    } else {
        out_of_date_.erase(instrument);
        sequencer_.execute(house_.take_move());
    }
}

void Markets::quote_skipped(Timestamp time) {
    while (!out_of_date_.empty()) {
        requote(*out_of_date_.begin(), time);
    }
}

}  // namespace jxtp
