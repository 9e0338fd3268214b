// A vendor's price or size, before it is put on any instrument's grid.
#pragma once

#include "matching/instrument.hpp"

namespace jxtp {

// A count of the finest decimal that a grid can have. It is never negative.
using Exact = Int128;

constexpr int exact_decimals = max_grid_decimals;

// All that is read lies below it, so that no sum overflows.
constexpr Exact exact_limit = power_of_ten(20 + exact_decimals);

// Of a quote that has none.
constexpr Exact unknown_size = power_of_ten(37);

// Further decimals are the noise of a float, and are rounded off. It stops at the limit.
[[nodiscard]] inline Exact exact_from(Decimal number) {
    if (number.scale > exact_decimals) {
        const Int128 unit =
            power_of_ten(std::min(number.scale - exact_decimals, Decimal::max_digits));
        return std::min((number.mantissa + (unit / 2)) / unit, exact_limit);
    }
    return number.mantissa < power_of_ten(20 + number.scale)
               ? number.mantissa * power_of_ten(exact_decimals - number.scale)
               : exact_limit;
}

struct Division {
    Int128 quotient;
    bool is_whole;
};

// Nearly all values fit 64 bits, where dividing is one instruction.
[[nodiscard]] inline Division divide(Exact value, Exact step) {
    const Int128 quotient =
        (value | step) <= UINT64_MAX
            ? Int128{static_cast<std::uint64_t>(value) / static_cast<std::uint64_t>(step)}
            : value / step;
    return {quotient, quotient * step == value};
}

// At the smallest scale that holds it.
[[nodiscard]] inline Decimal decimal_from(Exact value) {
    Decimal number{value, exact_decimals};
    for (const int zeros : {8, 4, 2, 1}) {
        const Division shorter = divide(number.mantissa, power_of_ten(zeros));
        if (shorter.is_whole && number.scale >= zeros) {
            number = {shorter.quotient, number.scale - zeros};
        }
    }
    return number;
}

[[nodiscard]] constexpr bool is_better(Side side, Exact price, Exact other) {
    return side == Side::buy ? price > other : price < other;
}

// Whether an entry at `price` would trade with one of the other side at `other`.
[[nodiscard]] constexpr bool crosses(Side side, Exact price, Exact other) {
    return price == other || is_better(side, price, other);
}

constexpr std::array<Side, 2> both_sides{Side::buy, Side::sell};

}  // namespace jxtp
