#include "server/core/house.hpp"

namespace jxtp {

House::Quoter* House::take_off_agenda(InstrumentId instrument) {
    const auto found = quoters_.find(instrument);
    if (found == quoters_.end()) {
        return nullptr;
    }
    agenda_.erase({found->second.scheduled, instrument});
    return &found->second;
}

void House::schedule(InstrumentId instrument, Quoter& quoter) {
    if (const std::optional<Path::Elapsed> due = quoter.path->due()) {
        quoter.scheduled = quoter.began + *due;
        agenda_.emplace(quoter.scheduled, instrument);
    }
}

void House::set_path(InstrumentId instrument, std::unique_ptr<Path> path) {
    take_off_agenda(instrument);
    quoters_.erase(instrument);
    if (path) {
        quoters_.emplace(instrument, Quoter{std::move(path), played_until_});
    }
}

QuoteHouse House::current_move(InstrumentId instrument, const MarketState& state, bool is_closed,
                               Timestamp now) {
    Quoter* quoter = take_off_agenda(instrument);
    if (quoter == nullptr) {
        return {instrument, {}};
    }
    quoter->is_behind = state.is_frozen();
    if (is_closed) {
        quoter->played_until = Expiration::min();  // whatever is in force at the opening may trade
        return {instrument, {}};
    }
    quoter->began = walk_began(state);
    quoter->path->seek(quoter->elapsed(whole_milliseconds(now)));
    return quote(instrument, *quoter);
}

bool House::is_behind(InstrumentId instrument) const {
    const auto found = quoters_.find(instrument);
    return found != quoters_.end() && found->second.is_behind;
}

void House::follow(const Market& market, Timestamp now) {
    Quoter* quoter = take_off_agenda(market.instrument.id);
    if (quoter != nullptr && market.state.is_open() && !market.state.is_book_held) {
        quoter->path->skip(quoter->elapsed(whole_milliseconds(now)), {});
        schedule(market.instrument.id, *quoter);
    }
}

std::optional<DueMove> House::next_move() const {
    if (agenda_.empty()) {
        return std::nullopt;
    }
    return DueMove{agenda_.begin()->first, agenda_.begin()->second};
}

bool House::skip_idle_moves(const Market& market, Expiration limit) {
    const InstrumentId instrument = market.instrument.id;
    Quoter& quoter = *take_off_agenda(instrument);
    const Expiration others = agenda_.empty() ? limit : agenda_.begin()->first;
    const bool has_skipped = quoter.path->skip_some(
        quoter.elapsed(limit), quoter.elapsed(others),
        {market.book.best_of_clients(Side::buy), market.book.best_of_clients(Side::sell),
         market.stops.nearest(Side::buy), market.stops.nearest(Side::sell)});
    schedule(instrument, quoter);
    return has_skipped;
}

QuoteHouse House::take_move() {
    const InstrumentId instrument = agenda_.begin()->second;
    Quoter& quoter = *take_off_agenda(instrument);
    const QuoteHouse move = quote(instrument, quoter);
    schedule(instrument, quoter);
    return move;
}

QuoteHouse House::quote(InstrumentId instrument, Quoter& quoter) {
    const bool may_trade =
        quoter.began + quoter.path->due().value_or(Path::Elapsed{}) > quoter.played_until;
    quoter.path->take(ladder_);
    return {instrument, ladder_, may_trade};
}

}  // namespace jxtp
