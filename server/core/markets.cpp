#include "server/core/markets.hpp"

#include "server/core/sequencer.hpp"

namespace jxtp {

using namespace std::chrono_literals;

namespace {

// A restored auction has as long to go as it had, and a breaker's prices are as old.
void put_off(MarketFacts& market, std::chrono::milliseconds by) {
    if (market.state.auction) {
        market.state.auction->ends += by;
    }
    for (std::vector<PastPrice>& prices : market.recent_prices.lows_and_highs) {
        for (PastPrice& past : prices) {
            past.until += by;
        }
    }
}

}  // namespace

const Market& Markets::market(InstrumentId instrument) const {
    return sequencer_.venue().market(instrument);
}

bool Markets::is_closed(InstrumentId instrument) const {
    return index_of(instrument) < schedules_.size() && schedules_[index_of(instrument)].is_closed;
}

const Hours& Markets::hours(InstrumentId instrument) const {
    return sequencer_.directory().instrument(instrument).hours;
}

Phase Markets::phase_for(InstrumentId instrument, const MarketState& state, bool is_halted) const {
    if (is_halted || state.auction) {
        return is_halted ? Phase::halted : Phase::auction;
    }
    return is_closed(instrument) ? Phase::closed : Phase::open;
}

void Markets::keep_hours(InstrumentId instrument) {
    const Timestamp now = sequencer_.now();
    const std::optional<Auction> auction = hours(instrument).auction_at(now);
    schedules_.resize(std::max(schedules_.size(), index_of(instrument) + 1));
    Schedule& schedule = schedules_[index_of(instrument)];
    openings_and_closings_.erase({schedule.next_change, instrument});
    const bool was_closed = schedule.is_closed;
    schedule = {!auction && !hours(instrument).is_open(now), hours(instrument).next_phase(now)};
    if (schedule.next_change != Expiration::max()) {
        openings_and_closings_.emplace(schedule.next_change, instrument);
    }
    MarketState state = market(instrument).state;
    if (schedule.is_closed != was_closed || (auction && auction != state.auction)) {
        state.auction = auction ? auction : state.auction;
        state.phase = phase_for(instrument, state, state.is_halted());
        sequencer_.execute(SetMarket{instrument, state});
    }
}

void Markets::start(InstrumentId instrument, bool is_new) {
    keep_hours(instrument);
    house_.set_path(instrument, sequencer_.directory().path(instrument, market(instrument).state));
    requote(instrument, sequencer_.now(), is_new ? Rows::none : Rows::up_to_then);
}

void Markets::begin_walk(InstrumentId instrument, std::optional<Decimal> price) {
    MarketState state = market(instrument).state;
    state.walk_price = price;
    state.walk_began = whole_milliseconds(sequencer_.now());
    state.shocks = {};
    sequencer_.execute(SetMarket{instrument, state});
    start(instrument, true);
}

QuoteHouse Markets::current_move(InstrumentId instrument, const MarketState& state, Timestamp time,
                                 Rows rows) {
    out_of_date_.erase(instrument);
    return house_.current_move(market(instrument).instrument, state, is_closed(instrument), time,
                               rows);
}

// Has the house show its move of that time, unless it is frozen, and go on from there.
void Markets::requote(InstrumentId instrument, Timestamp time, Rows rows) {
    const QuoteHouse move = current_move(instrument, market(instrument).state, time, rows);
    if (!market(instrument).state.is_frozen()) {
        sequencer_.execute(move);
    }
    house_.follow(market(instrument), time);
}

void Markets::resume_if_opened(InstrumentId instrument, Timestamp then) {
    if (!hours(instrument).is_open(then) || !market(instrument).waiting_house_orders.empty()) {
        sequencer_.execute(ResumeTrading{instrument});
    }
}

void Markets::set_halted(InstrumentId instrument, bool is_halted) {
    MarketState state = market(instrument).state;
    if (state.is_halted() == is_halted) {
        return;
    }
    state.phase = phase_for(instrument, state, is_halted);
    sequencer_.execute(SetMarket{instrument, state});
    // It may have opened, closed or been restarted during the halt.
    if (!is_halted && house_.is_behind(instrument)) {
        requote(instrument, sequencer_.now());
    }
    end_auction_if_due(instrument);
    sequencer_.execute(ResumeTrading{instrument});
    house_.follow(market(instrument), sequencer_.now());
    sequencer_.keep_time();
}

void Markets::hold_book(InstrumentId instrument, std::span<const HouseOrder> orders) {
    MarketState state = market(instrument).state;
    state.is_book_held = true;
    state.shocks.held_sizes.clear();
    state.shocks.of_held_book = state.shocks.at(house_.elapsed(state, sequencer_.now()));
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
        const std::chrono::milliseconds since = now - whole_milliseconds(then.value_or(now));
        state.walk_began = then ? house_.walk_began(state) + since : now;
        put_off(all[index], since);
        const std::optional<Auction> by_hours = hours(instrument).auction_at(now);
        state.auction = by_hours ? by_hours : state.auction;
        state.phase = phase_for(instrument, state, state.is_halted());
        house_.set_path(instrument, sequencer_.directory().path(instrument, state));
        const QuoteHouse move =
            current_move(instrument, state, now, then ? Rows::up_to_then : Rows::none);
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
    return std::min({move ? move->time : Expiration::max(), next_uncrossing(),
                     openings_and_closings_.empty() ? Expiration::max()
                                                    : openings_and_closings_.begin()->first});
}

void Markets::change_hours(Expiration due, InstrumentId instrument) {
    const bool was_closed = is_closed(instrument);
    keep_hours(instrument);
    if (is_closed(instrument) != was_closed) {
        requote(instrument, sequencer_.now(), Rows::before_then);
    }
    resume_if_opened(instrument, due - 1ms);
}

void Markets::run_next(Expiration limit) {
    const std::optional<DueMove> move = house_.next_move();
    const auto change = openings_and_closings_.begin();
    if (change != openings_and_closings_.end() && (!move || change->first <= move->time)) {
        change_hours(change->first, change->second);
        return;
    }
    const InstrumentId instrument = move.value_or(DueMove{}).instrument;
    const Market& own = market(instrument);
    if (own.state.is_book_held) {
        take_shock_step(instrument);
        return;
    }
    // Each move of the others may count: for a queue, for a breaker, or at an auction's end.
    const bool may_skip = !own.instrument.has_depth && !own.instrument.breaker &&
                          !own.state.auction && house_.has_path(instrument);
    const Expiration closing = schedules_.at(index_of(instrument)).next_change;
    if (may_skip && !sequencer_.is_watched(instrument) &&
        house_.skip_idle_moves(own, std::min(limit, closing - 1ms))) {
        out_of_date_.insert(instrument);
    } else {
        out_of_date_.erase(instrument);
        sequencer_.execute(house_.take_move(own, sequencer_.now()));
    }
}

void Markets::quote_skipped(Timestamp time) {
    while (!out_of_date_.empty()) {
        requote(*out_of_date_.begin(), time);
    }
}

}  // namespace jxtp
