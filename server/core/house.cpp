#include "server/core/house.hpp"

#include "server/core/distortion.hpp"

namespace jxtp {

House::Quoter& House::take_off_agenda(InstrumentId instrument) {
    Quoter& quoter = quoters_.at(index_of(instrument));
    if (Agenda::node_type entry = agenda_.extract({quoter.scheduled, instrument})) {
        spare_entry_ = std::move(entry);
    }
    return quoter;
}

void House::schedule(const Market& market, Quoter& quoter) {
    const bool moves = quoter.path && !market.state.is_book_held;
    std::optional<Path::Elapsed> due = moves ? quoter.path->due() : std::nullopt;
    if (const std::optional<Path::Elapsed> step =
            market.state.shocks.next_step(quoter.distorted_at)) {
        due = std::min(*step, due.value_or(*step));
    }
    if (!due) {
        return;
    }
    quoter.scheduled = walk_began(market.state) + *due;
    if (spare_entry_) {
        spare_entry_.value() = {quoter.scheduled, market.instrument.id};
        agenda_.insert(std::exchange(spare_entry_, {}));
    } else {
        agenda_.emplace(quoter.scheduled, market.instrument.id);
    }
}

void House::set_path(InstrumentId instrument, std::unique_ptr<Path> path) {
    quoters_.resize(std::max(quoters_.size(), index_of(instrument) + 1));
    take_off_agenda(instrument) = {std::move(path), played_until_};
}

QuoteHouse House::current_move(const Instrument& instrument, const MarketState& state,
                               bool is_closed, Timestamp now, Rows rows) {
    Quoter& quoter = take_off_agenda(instrument.id);
    if (!quoter.path) {
        put_off_shock_step(instrument.id);
        return {instrument.id, {}};
    }
    quoter.is_behind = state.is_frozen();
    if (is_closed) {
        quoter.played_until = Expiration::min();  // whatever is in force at the opening may trade
        return {instrument.id, {}};
    }
    const Path::Elapsed time = elapsed(state, now);
    quoter.has_rows_to_play =
        quoter.path->has_depth() && rows != Rows::up_to_then && !state.is_frozen();
    quoter.path->seek(quoter.has_rows_to_play
                          ? (rows == Rows::none ? Path::Elapsed{} : time) - Path::Elapsed(1)
                          : time);
    const bool may_trade =
        walk_began(state) + quoter.path->due().value_or(Path::Elapsed{}) > quoter.played_until;
    quote(instrument, state, quoter, time);
    if (state.is_book_held) {
        put_off_shock_step(instrument.id);  // its own orders may lack some steps
    }
    return {instrument.id, ladder_, may_trade};
}

void House::follow(const Market& market, Timestamp now) {
    Quoter& quoter = take_off_agenda(market.instrument.id);
    if (!market.state.takes_orders()) {
        return;
    }
    if (quoter.path && !std::exchange(quoter.has_rows_to_play, false) &&
        !market.state.is_book_held) {
        quoter.path->skip(elapsed(market.state, now), {});
    }
    schedule(market, quoter);
}

bool House::skip_idle_moves(const Market& market, Expiration limit) {
    const MarketState& state = market.state;
    const Distortion& distortion = quoters_.at(index_of(market.instrument.id)).distortion;
    if (state.shocks.next_step(quoters_.at(index_of(market.instrument.id)).distorted_at)) {
        return false;
    }
    const auto own = [&](std::optional<Price> price) {
        const auto offset =
            static_cast<std::int64_t>(distortion.offset * market.instrument.tick.mantissa);
        return price ? std::optional(Price{price->units - offset}) : std::nullopt;
    };
    Quoter& quoter = take_off_agenda(market.instrument.id);
    const Expiration others = agenda_.empty() ? limit : agenda_.begin()->first;
    const bool has_skipped = quoter.path->skip_some(
        std::max(limit - walk_began(state), Path::Elapsed{}),
        std::max(others - walk_began(state), Path::Elapsed{}),
        {own(market.book.best_of_clients(Side::buy)), own(market.book.best_of_clients(Side::sell)),
         own(market.stops.nearest(Side::buy)), own(market.stops.nearest(Side::sell))});
    schedule(market, quoter);
    return has_skipped;
}

Command House::take_move(const Market& market, Timestamp now) {
    const Instrument& instrument = market.instrument;
    const Path::Elapsed time = elapsed(market.state, now);
    const std::optional<Path::Elapsed> due =
        has_path(instrument.id) ? quoters_[index_of(instrument.id)].path->due() : std::nullopt;
    if (!due || *due > time) {
        return take_shock_step(market, now);
    }
    Quoter& quoter = take_off_agenda(instrument.id);
    if (const DepthRow* row = quoter.path->take_row()) {
        schedule(market, quoter);
        return PlayRow{instrument.id, distorted(*row, instrument, quoter.distortion)};
    }
    const bool may_trade = walk_began(market.state) + *due > quoter.played_until;
    quote(instrument, market.state, quoter, time);
    schedule(market, quoter);
    return QuoteHouse{instrument.id, ladder_, may_trade};
}

QuoteHouse House::take_shock_step(const Market& market, Timestamp now) {
    Quoter& quoter = take_off_agenda(market.instrument.id);
    const Path::Elapsed time = elapsed(market.state, now);
    if (quoter.path && !market.state.is_book_held) {
        quoter.path->seek(time);
        quote(market.instrument, market.state, quoter, time);
    } else {
        quoter.distorted_at = time;
        ladder_.clear();
    }
    schedule(market, quoter);
    return {.instrument = market.instrument.id, .orders = ladder_, .is_shock_step = true};
}

void House::quote(const Instrument& instrument, const MarketState& state, Quoter& quoter,
                  Path::Elapsed time) {
    quoter.path->take(ladder_);
    quoter.distorted_at = time;
    quoter.distortion = state.shocks.at(time);
    if (quoter.distortion != Distortion{}) {
        Distorter distorter(instrument, quoter.distortion);
        quoter.path->has_depth() ? distorter.distort(ladder_) : distorter.distort_ladder(ladder_);
    }
}

const DepthRow* House::distorted(const DepthRow& row, const Instrument& instrument,
                                 const Distortion& distortion) {
    if (distortion == Distortion{} && std::ranges::all_of(row.prints, [&](const Print& print) {
            return is_fit(print, instrument);
        })) {
        return &row;
    }
    row_ = row;
    Distorter(instrument, distortion).distort(row_);
    return &row_;
}

}  // namespace jxtp
