#include "server/feeds/walk.hpp"

#include <algorithm>

#include "matching/values/hash.hpp"

namespace jxtp {
namespace {

// The slowest wave turns every 2,048 steps, which is how soon the walk forgets where it was.
constexpr unsigned octaves = 12;

constexpr std::int64_t wave_height = 1 << 20;

// A random walk covers the square root of two times the distance in twice the time.
constexpr std::int64_t weight(unsigned octave) {
    return std::int64_t{octave % 2 == 0 ? 100 : 141} << (octave / 2);
}

// Rounds halves away from zero, so that neither direction is favoured.
Int128 nearest_quotient(Int128 dividend, Int128 divisor) {
    return (dividend + (dividend < 0 ? -divisor : divisor) / 2) / divisor;
}

}  // namespace

WalkSettings default_walk(Price price, const Instrument& instrument) {
    const auto tick = static_cast<std::int64_t>(instrument.tick.mantissa);
    const auto lot = static_cast<std::int64_t>(instrument.lot.mantissa);
    const std::int64_t ticks = price.units / tick;
    const Int128 million = std::min<Int128>(power_of_ten(6 + instrument.lot.scale), max_units);
    return {
        .price = price,
        // Half a percent, though a coarse grid gets more, or its price would never move.
        .range = {std::max(ticks / 200, std::min<std::int64_t>(20, ticks / 4)) * tick},
        .spread = {std::max<std::int64_t>(ticks / 10'000, 2) * tick},
        .size = {std::max(static_cast<std::int64_t>(million) / lot * lot, lot)},
    };
}

Walk::Walk(const Instrument& instrument, const WalkSettings& settings, std::uint64_t seed)
    : settings_(settings),
      tick_(static_cast<std::int64_t>(instrument.tick.mantissa)),
      lot_(static_cast<std::int64_t>(instrument.lot.mantissa)),
      seed_(hash_bytes(seed, instrument.symbol)) {}

// Straight lines between random knots 2^octave steps apart, from zero at the first.
std::int64_t Walk::wave(unsigned octave, std::uint64_t step) const {
    const auto knot = [&](std::uint64_t index) -> std::int64_t {
        const std::uint64_t draw = mix(mix(seed_, octave), index) % (2 * wave_height + 1);
        return index == 0 ? 0 : static_cast<std::int64_t>(draw) - wave_height;
    };
    const std::int64_t length = std::int64_t{1} << octave;
    const std::uint64_t index = step >> octave;
    const auto along = static_cast<std::int64_t>(step - (index << octave));
    return (knot(index) * (length - along) + knot(index + 1) * along) / length;
}

// Waves of all lengths, each weighted as in Levy's construction of Brownian motion.
Price Walk::middle(std::uint64_t step) const {
    std::int64_t sum = 0;
    std::int64_t largest_sum = 0;
    for (unsigned octave = 0; octave < octaves; ++octave) {
        sum += weight(octave) * wave(octave, step);
        largest_sum += weight(octave) * wave_height;
    }
    const Int128 ticks =
        nearest_quotient(Int128{sum} * (settings_.range.units / tick_), largest_sum);
    return {settings_.price.units + (static_cast<std::int64_t>(ticks) * tick_)};
}

// Deeper levels are larger, as in a real book.
Quantity Walk::size(std::uint64_t step, Side side, std::int64_t level) const {
    const std::uint64_t place = mix(mix(seed_, octaves + index_of(side)), step);
    const auto tenths =
        static_cast<std::int64_t>(mix(place, static_cast<std::uint64_t>(level)) % 10);
    const Int128 lots = Int128{settings_.size.units / lot_} * (10 + 5 * level + tenths) / 10;
    return {static_cast<std::int64_t>(std::min<Int128>(lots, max_units / lot_)) * lot_};
}

bool Walk::meets(const Watch& watch, std::int64_t lowest_middle,
                 std::int64_t highest_middle) const {
    const PriceSpan bids{{lowest_middle - half_spread()}, {highest_middle - half_spread()}};
    const std::int64_t spread = settings_.spread.units;
    return watch.is_met(bids, {{bids.low.units + spread}, {bids.high.units + spread}});
}

bool Walk::skip_some(Elapsed limit, Elapsed /*sure*/, const Watch& watch) {
    constexpr std::int64_t most_steps = 64;
    return skip(
        may_meet(watch) ? std::min(limit, (next_step_ + most_steps) * settings_.interval) : limit,
        watch);
}

bool Walk::skip(Elapsed limit, const Watch& watch) {
    const std::int64_t first = next_step_;
    const std::int64_t last = limit / settings_.interval;
    if (!may_meet(watch)) {
        next_step_ = std::max(next_step_, last);
    }
    for (; next_step_ < last; ++next_step_) {
        const std::int64_t units = middle(static_cast<std::uint64_t>(next_step_)).units;
        if (meets(watch, units, units)) {
            break;
        }
    }
    return next_step_ > first;
}

void Walk::ladder(std::uint64_t step, std::vector<HouseOrder>& orders) const {
    const std::int64_t gap = std::max(half_spread(), tick_);
    const std::int64_t bid = middle(step).units - half_spread();
    const std::int64_t ask = bid + settings_.spread.units;
    orders.clear();
    for (const Side side : {Side::buy, Side::sell}) {
        for (std::int64_t level = 0; level < settings_.levels; ++level) {
            const Price price{side == Side::buy ? bid - (level * gap) : ask + (level * gap)};
            if (price.units > 0 && price.units <= max_units) {
                orders.push_back({side, price, size(step, side, level)});
            }
        }
    }
}

}  // namespace jxtp
