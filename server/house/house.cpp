#include "server/house/house.hpp"

namespace jxtp {

void House::add_market(const Instrument& instrument, const WalkSettings& settings) {
    agenda_.emplace(opened_, quoters_.size());
    quoters_.push_back({instrument.id, settings.interval, Walk(instrument, settings, seed_)});
}

std::optional<Expiration> House::next_move() const {
    return agenda_.empty() ? std::nullopt : std::optional(agenda_.begin()->first);
}

std::optional<QuoteHouse> House::take_move(Timestamp now) {
    if (agenda_.empty() || agenda_.begin()->first > whole_milliseconds(now)) {
        return std::nullopt;
    }
    auto entry = agenda_.extract(agenda_.begin());
    const Quoter& quoter = quoters_[entry.value().second];
    const std::int64_t step = (whole_milliseconds(now) - opened_) / quoter.interval;
    const Expiration began = opened_ + step * quoter.interval;
    entry.value().first = began + quoter.interval;
    agenda_.insert(std::move(entry));

    quoter.walk.ladder(static_cast<std::uint64_t>(step), ladder_);
    return QuoteHouse{quoter.instrument, ladder_, began > played_until_};
}

}  // namespace jxtp
