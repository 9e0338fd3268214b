// A size times a fraction, on an instrument's lots.
#pragma once

#include <algorithm>

#include "matching/instrument.hpp"

namespace jxtp {

// To the nearest lot, and what is there keeps at least one.
[[nodiscard]] inline Quantity scaled_to_lots(Quantity size, std::int64_t factor,
                                             std::int64_t divisor, const Instrument& instrument) {
    if (size.is_zero() || factor == divisor) {
        return size;
    }
    const Int128 lot = instrument.lot.mantissa;
    const Int128 lots = ((size.units / lot * factor) + (divisor / 2)) / divisor;
    return {static_cast<std::int64_t>(std::clamp<Int128>(lots, 1, max_units / lot) * lot)};
}

}  // namespace jxtp
