#include "server/core/distortion.hpp"

#include <algorithm>

#include "matching/lots.hpp"

namespace jxtp {
namespace {

// A print can be the mark, which must fit the sums of positions and of price bands.
int print_decimals(const Instrument& instrument) {
    return std::min(instrument.tick.scale + 3, max_grid_decimals + 1);
}

Decimal cut_to(Decimal value, int decimals) {
    return value.scale <= decimals
               ? value
               : Decimal{value.mantissa /
                             power_of_ten(std::min(value.scale - decimals, Decimal::max_digits)),
                         decimals};
}

}  // namespace

bool is_fit(const Print& print, const Instrument& instrument) {
    return print.price.scale <= print_decimals(instrument) && print.price.mantissa > 0 &&
           print.price <= instrument.decimal(Price{max_units}) &&
           print.size.scale <= max_grid_decimals && print.size.mantissa > 0 &&
           print.size <= instrument.decimal(Quantity{max_units});
}

// Of an odd number of ticks, the asks take the one more.
Int128 Distorter::shift(Side side) const {
    const std::int64_t of_bids = distortion_.widening / 2;
    return instrument_.tick.mantissa *
           (Int128{distortion_.offset} +
            (side == Side::buy ? -of_bids : distortion_.widening - of_bids));
}

std::optional<Price> Distorter::moved(Price price, Int128 by) {
    const Int128 units = price.units + by;
    return units > 0 && units <= max_units ? std::optional(Price{static_cast<std::int64_t>(units)})
                                           : std::nullopt;
}

Quantity Distorter::scaled(Quantity size) const {
    return scaled_to_lots(size, distortion_.liquidity, plain_factor, instrument_);
}

std::int64_t Distorter::widening_of(Price bid, Price ask) const {
    const Int128 ticks = (ask.units - bid.units) / instrument_.tick.mantissa;
    const Int128 wanted = ((ticks * distortion_.spread) + (plain_factor / 2)) / plain_factor;
    return static_cast<std::int64_t>(std::clamp<Int128>(wanted, 1, max_units) - ticks);
}

void Distorter::distort_ladder(std::vector<HouseOrder>& orders) {
    const auto bid = std::ranges::find(orders, Side::buy, &HouseOrder::side);
    const auto ask = std::ranges::find(orders, Side::sell, &HouseOrder::side);
    distortion_.widening =
        bid != orders.end() && ask != orders.end() ? widening_of(bid->price, ask->price) : 0;
    distort(orders);
}

void Distorter::distort(std::vector<HouseOrder>& orders) const {
    for (HouseOrder& order : orders) {
        order.price = moved(order.price, shift(order.side)).value_or(Price{});
        order.quantity = scaled(order.quantity);
    }
    std::erase_if(orders, [](const HouseOrder& order) { return order.price == Price{}; });
}

void Distorter::redistort(std::vector<HouseOrder>& orders, Shocks& shocks) const {
    const Distortion before = std::exchange(shocks.of_held_book, distortion_);
    const Distorter earlier(instrument_, before);
    const std::map<OrderId, Quantity> sizes = std::exchange(shocks.held_sizes, {});
    for (HouseOrder& order : orders) {
        order.price.units -= static_cast<std::int64_t>(earlier.shift(order.side));
        const auto known = sizes.find(order.id);
        const bool is_untouched =
            known != sizes.end() && earlier.scaled(known->second) == order.quantity;
        order.quantity = is_untouched ? known->second
                                      : scaled_to_lots(order.quantity, plain_factor,
                                                       before.liquidity, instrument_);
        if (distortion_.liquidity != plain_factor) {
            shocks.held_sizes.emplace(order.id, order.quantity);
        }
    }
    distort(orders);
}

void Distorter::distort(DepthRow& row) const {
    for (DepthChange& change : row.changes) {
        change.price = moved(change.price, shift(change.side)).value_or(Price{});
        change.before = scaled(change.before);
        change.after = scaled(change.after);
    }
    std::erase_if(row.changes, [](const DepthChange& change) {
        return change.price == Price{} || change.before == change.after;
    });
    for (const Side side : {Side::buy, Side::sell}) {
        Price& worst = row.view.worst.at(index_of(side));
        if (worst.units > 0 && worst.units <= max_units) {
            worst.units = static_cast<std::int64_t>(
                std::clamp<Int128>(worst.units + shift(side), 0, max_units));
        }
    }
    for (Print& print : row.prints) {
        const Decimal against{-shift(opposite(print.aggressor)), instrument_.tick.scale};
        print.price =
            cut_to(print.price, print_decimals(instrument_)).minus(against).value_or(Decimal{});
        print.size = cut_to(print.size, max_grid_decimals);
        if (distortion_.liquidity != plain_factor && is_fit(print, instrument_)) {
            const Decimal whole = cut_to(print.size, instrument_.lot.scale);
            print.size = instrument_.decimal(scaled(
                {static_cast<std::int64_t>(whole.mantissa_at(instrument_.lot.scale).value_or(0))}));
        }
    }
    std::erase_if(row.prints, [&](const Print& print) { return !is_fit(print, instrument_); });
}

}  // namespace jxtp
