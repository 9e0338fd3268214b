#include "matching/bookings.hpp"

#include <algorithm>

namespace jxtp {
namespace {

Bookkeeper::Key key_of(const Position& position) {
    return {position.account->id, position.instrument->id};
}

// The ids behind a trade's are those of its legs' other sides, and each is booked after its leg.
std::pair<std::size_t, bool> turn_of(const Booking& booking) {
    return {index_of(booking.trade) + booking.leg, booking.leg > 0};
}

}  // namespace

void Bookings::add(const Booking& booking) {
    list_.push_back(booking);
    ++added_;
}

// What the fills do not explain is the starting position, whatever the settings say today.
void Bookings::complete(std::vector<Booking> earlier, const Position& position) {
    if (!std::ranges::is_sorted(earlier, {}, turn_of)) {
        std::ranges::sort(earlier, {}, turn_of);
    }
    earlier.insert(earlier.end(), list_.begin(), list_.end());
    list_ = std::move(earlier);
    CostBasis start{position.amount, -position.cash};
    for (const Booking& each : list_) {
        start.amount -= each.amount;
        start.cost += -position.instrument->value(each.price, each.amount);
    }
    marks_ = {start};
    first_ = {};
}

std::span<Booking> Bookings::revise(TradeId trade) {
    const auto place = static_cast<std::size_t>(
        std::ranges::lower_bound(list_, std::pair(index_of(trade), false), {}, turn_of) -
        list_.begin());
    std::size_t end = place;
    for (std::size_t next = place; next < std::min(end + 2, list_.size()); ++next) {
        end = list_[next].trade == trade ? next + 1 : end;
    }
    marks_.resize(std::min(marks_.size(), (place / fills_per_mark) + 1));
    added_ = 0;
    return std::span(list_).subspan(place, end - place);
}

Money Bookings::cost(const Instrument& instrument) {
    Position replay{
        .instrument = &instrument, .amount = marks_.back().amount, .cost = marks_.back().cost};
    for (std::size_t place = (marks_.size() - 1) * fills_per_mark; place < list_.size();) {
        if (const Booking& each = list_[place]; !each.amount.is_zero()) {
            replay.apply(each.price, each.amount);
        }
        if (++place % fills_per_mark == 0) {
            marks_.push_back({replay.amount, replay.cost});
        }
    }
    return replay.cost;
}

Bookings* Bookkeeper::find(const Position& position) {
    const auto found = followed_.find(key_of(position));
    return found != followed_.end() ? &found->second : nullptr;
}

Bookings& Bookkeeper::follow(const Position& position, TradeId next_trade) {
    return followed_
        .try_emplace(key_of(position), CostBasis{position.amount, position.cost}, next_trade)
        .first->second;
}

void Bookkeeper::follow(const Events& events, const std::set<Key>& positions, TradeId first) {
    std::set<Key> added;
    events.for_each([&](const PositionChanged& change) {
        const Key key = key_of(change.position);
        if (positions.contains(key) && followed_.try_emplace(key, change.before, first).second) {
            added.insert(key);
        }
    });
    if (!added.empty()) {
        add_fills(events, [&](const Key& key) { return added.contains(key); });
    }
}

void Bookkeeper::add_fills(const Events& events, const std::function<bool(const Key&)>& is_wanted) {
    const auto add = [&](const Party& party, Fill fill) {
        const OrderState& order = party.order;
        const auto found = followed_.find({order.account->id, order.instrument->id});
        if (found != followed_.end() && is_wanted(found->first)) {
            found->second.add({party.trade,
                               party.leg,
                               order.id,
                               fill.price,
                               signed_by(order.side, fill.quantity),
                               {},
                               party.liquidity,
                               party.fee});
        }
    };
    events.for_each([&](const Matched& match) {
        add(match.taker, match.fill);
        add(match.maker, match.fill);
    });
}

}  // namespace jxtp
