#include "matching/position.hpp"

#include <algorithm>
#include <cstdlib>

namespace jxtp {
namespace {

constexpr int clean_decimals = (2 * max_grid_decimals) + 2;

// Each reduction cuts the cost at its last decimal. Left in, that dust would decide a figure that
// is exactly half-way between two reported values. Such a figure's cost has at most 25 decimals.
Money without_dust(const Money& cost) {
    return cost.rounded(clean_decimals);
}

// A multiplier enlarges the dust.
Money multiplied_cost(const Money& cost, const Instrument& instrument) {
    if (!instrument.has_multiplier()) {
        return without_dust(cost);
    }
    int places = clean_decimals;
    for (Decimal power{1}; power < instrument.multiplier; power.mantissa *= 10) {
        --places;
    }
    return cost.times(instrument.multiplier, std::max(places, instrument.profit_decimals() + 2));
}

}  // namespace

void Position::apply(Price price, Quantity traded) {
    const Money value = instrument->value(price, traded);
    const Quantity before = amount;
    amount += traded;
    cash += -value;

    const bool was_short = before.units < 0;
    if (before.is_zero() || was_short == (traded.units < 0)) {
        cost += value;
    } else if (was_short == (amount.units < 0)) {
        cost = cost.share(static_cast<std::uint64_t>(std::abs(amount.units)),
                          static_cast<std::uint64_t>(std::abs(before.units)));
    } else {
        cost = instrument->value(price, amount);
    }
}

bool Position::has_room(Side side, Quantity more) const {
    // The net amount could hide up to twice the limit in open orders, which still fits in 64 bits.
    return signed_by(side, amount) + open[index_of(side)] + more <= max_position;
}

Decimal Position::average_price() const {
    return amount.is_zero() ? Decimal{} : instrument->average_price(without_dust(cost), amount);
}

Money Position::realized() const {
    return instrument->multiplied(cash) + multiplied_cost(cost, *instrument);
}

Money Position::unrealized(Decimal mark) const {
    return value(mark) - multiplied_cost(cost, *instrument);
}

Money Position::value(Decimal mark) const {
    return instrument->multiplied(
        Money({mark.mantissa * amount.units, mark.scale + instrument->lot.scale}));
}

}  // namespace jxtp
