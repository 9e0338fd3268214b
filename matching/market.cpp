#include "matching/market.hpp"

#include <algorithm>

namespace jxtp {

std::optional<Decimal> Market::mark_price() const {
    const Level* bid = book.best(Side::buy);
    const Level* ask = book.best(Side::sell);
    if (bid == nullptr || ask == nullptr || bid->price > ask->price) {
        return last_price;
    }
    // Half of a sum is five times the sum, one decimal further down.
    return Decimal{Int128{bid->price.units + ask->price.units} * 5, instrument.tick.scale + 1};
}

std::optional<Price> Market::price_for_stops(Side side) const {
    if (const std::optional<Price> best = best_of_house(opposite(side))) {
        return best;
    }
    return last_price ? std::optional(on_grid_for(side, *last_price, instrument)) : std::nullopt;
}

Price on_grid_for(Side side, Decimal price, const Instrument& instrument) {
    Int128 units = price.mantissa;
    if (price.scale != instrument.tick.scale) {
        const int scale = std::max(price.scale, instrument.tick.scale);
        const Int128 unit = power_of_ten(scale - instrument.tick.scale);
        units = (price.mantissa_at(scale).value_or(0) + (side == Side::buy ? 0 : unit - 1)) / unit;
    }
    return Price{static_cast<std::int64_t>(std::min<Int128>(units, max_units + 1))};
}

}  // namespace jxtp
