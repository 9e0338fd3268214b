// The matcher's moves for the rows of a recorded book.
#include <algorithm>

#include "matching/matcher.hpp"

namespace jxtp {
namespace {

// To the nearest.
Quantity whole_lots_in(Decimal size, Decimal lot) {
    const int scale = std::max(size.scale, lot.scale);
    const Int128 one = lot.mantissa_at(scale).value_or(1);
    const Int128 lots = (size.mantissa_at(scale).value_or(0) + (one / 2)) / one;
    return {static_cast<std::int64_t>(std::min(lots, max_units / lot.mantissa) * lot.mantissa)};
}

// Whom a print meets, in their order: each client, and the recorded size that shields them.
class Sweep {
public:
    using Share = std::pair<Order*, Quantity>;

    Sweep(Market& market, const Print& print) : unseen_(market.unseen) {
        const Price limit = on_grid_for(print.aggressor, print.price, market.instrument);
        for (const auto& [key, level] : market.book.levels(opposite(print.aggressor))) {
            if (!reaches(print.aggressor, limit, level.price) || (has_begun_ && left_.is_zero())) {
                break;
            }
            if (level.client_orders > 0) {
                begin(market, print);
                meet(level, market.instrument.decimal(level.price) == print.price);
            }
        }
    }

    std::vector<Share> shares;

private:
    // All that stood ahead of the entry that it met is gone, whatever the book still shows.
    void begin(const Market& market, const Print& print) {
        if (!std::exchange(has_begun_, true)) {
            left_ = whole_lots_in(print.size, market.instrument.lot);
            awaited_ = market.house.last_part_of(print.maker) != nullptr ? print.maker : OrderId{};
        }
    }

    void meet(const Level& level, bool is_at_its_price) {
        const std::size_t first = shares.size();
        for (Order* order = level.first; order != nullptr && !left_.is_zero();
             order = order->behind) {
            const bool is_house = order->account().is_house();
            awaited_ = is_house && order->id == awaited_ ? OrderId{} : awaited_;
            if (!is_house && is_at_its_price) {
                left_ -= unseen_.trade_ahead_of(*order, left_);
            }
            if (!is_house || (is_at_its_price && awaited_ == OrderId{})) {
                shares.emplace_back(order, take(order->visible()));
            }
        }
        for (auto& [order, size] : std::span(shares).subspan(first)) {
            size += take(order->hidden());
        }
    }

    Quantity take(Quantity wanted) {
        const Quantity size = std::min(wanted, left_);
        left_ -= size;
        return size;
    }

    UnseenLevels& unseen_;
    bool has_begun_ = false;
    Quantity left_;
    OrderId awaited_{};
};

}  // namespace

void Matcher::play(Market& market, const DepthRow& row) {
    for (const Print& print : row.prints) {
        play(market, print, row.has_levels);
    }
    for (const DepthChange& change : row.changes) {
        if (change.before.is_zero() && !market.unseen.sizes.empty()) {
            bring_back_entry(market, {change.side, change.price, change.after, change.entry});
        } else if (change.after.is_zero() && !row.view.shows(change.side, change.price)) {
            hide_entry(market, change);
        } else if (change.after > change.before) {
            grow_entry(market,
                       {change.side, change.price, change.after - change.before, change.entry});
        } else {
            shrink_entry(
                market, change.entry,
                change.after.is_zero() ? Quantity{INT64_MAX} : change.before - change.after);
        }
    }
    if (!row.changes.empty()) {
        market.unseen.forget_within(row.view);
        chronicle_.note_book(market);
        if (market.instrument.breaker) {
            watch_middle(market, market.best_of_house(Side::buy), market.best_of_house(Side::sell));
        }
        pass_best_of_house(market);
    }
}

void Matcher::play(Market& market, const Print& print, bool has_levels) {
    const Instrument& instrument = market.instrument;
    if (!market.state.is_open() ||
        stops_trading(market, on_grid_for(print.aggressor, print.price, instrument))) {
        return;
    }
    Quantity filled;
    const Sweep sweep(market, print);
    for (const auto& [order, size] : sweep.shares) {
        if (!order->account().is_house()) {
            filled += size.is_zero() ? size : fill_by_print(market, *order, size);
        } else if (has_levels || order->id == print.maker) {
            send_to_back(market, *order, size);
        }
        chronicle_.note_book(market);
    }
    // The clients' fills are on the tape already.
    const Decimal rest = filled.is_zero()
                             ? print.size
                             : print.size.minus(instrument.decimal(filled)).value_or(Decimal{});
    if (rest.mantissa > 0) {
        chronicle_.add(Printed{&instrument, print.aggressor, print.price, rest});
        note_trade(market, print.price, rest);
    }
}

Quantity Matcher::fill_by_print(Market& market, Order& resting, Quantity size) {
    const Side side = opposite(resting.side);
    if (!venue_.position(house_account, market.instrument.id).has_room(side, size)) {
        return {};
    }
    Order& house =
        *spent_.emplace_back(&venue_.new_house_order(market, {side, resting.level->price, size}));
    while (!house.unfilled().is_zero() && (house.filled.is_zero() || hidden_parts_left_ > 0)) {
        take_from(market, house, resting);
    }
    return house.filled;
}

// What has traded has left the front of the queue, but the file takes it off the back.
void Matcher::send_to_back(Market& market, Order& part, Quantity size) {
    const HouseOrder moved{part.side, part.level->price, size, part.id};
    reduce_part(part, size);
    grow_entry(market, moved);
}

void Matcher::grow_entry(Market& market, const HouseOrder& more) {
    Order* last = market.house.last_part_of(more.id);
    if (last != nullptr && last->behind == nullptr &&
        last->position->has_room(more.side, more.quantity)) {
        Venue::shrink(*last, -more.quantity);
        last->quantity += more.quantity;
    } else {
        enter_or_wait(market, more);
    }
}

void Matcher::hide_entry(Market& market, const DepthChange& entry) {
    while (Order* part = market.house.last_part_of(entry.entry)) {
        if (part->level->client_orders > 0) {
            market.unseen.sizes[{entry.side, entry.price, part->priority}] += part->unfilled();
        }
        reduce_part(*part, part->unfilled());
    }
    if (const auto taken = market.taken.extract(entry.entry)) {
        market.unseen.sizes[{entry.side, entry.price, UnseenLevels::taken}] += taken.mapped();
    }
}

void Matcher::bring_back_entry(Market& market, HouseOrder entry) {
    const std::vector<HousePlace> places = market.unseen.bring_back(entry, market.taken);
    if (!places.empty() && !market.book.is_reached_by(entry.side, entry.price)) {
        venue_.rest_house(market, entry, places);
    } else if (!entry.quantity.is_zero()) {
        enter_or_wait(market, entry);
    }
}

// What is not there any more, clients have taken.
void Matcher::shrink_entry(Market& market, OrderId id, Quantity by) {
    while (Order* last = by.is_zero() ? nullptr : market.house.last_part_of(id)) {
        const Quantity size = std::min(by, last->unfilled());
        by -= size;
        reduce_part(*last, size);
    }
    if (const auto taken = by.is_zero() ? market.taken.end() : market.taken.find(id);
        taken != market.taken.end()) {
        taken->second -= std::min(by, taken->second);
        if (taken->second.is_zero()) {
            market.taken.erase(taken);
        }
    }
}

void Matcher::reduce_part(Order& part, Quantity by) {
    if (by < part.unfilled()) {
        Venue::shrink(part, by);
        part.quantity -= by;
    } else {
        venue_.lift(part);
        spent_.push_back(&part);
    }
}

}  // namespace jxtp
