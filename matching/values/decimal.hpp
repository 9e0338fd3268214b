// An exact decimal number, as prices and amounts are read and written.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "matching/values/refusal.hpp"

namespace jxtp {

__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

// mantissa / 10^scale.
struct Decimal {
    static constexpr int max_digits = 38;

    Int128 mantissa = 0;
    int scale = 0;

    // Reads "1.25", "-.5" or "1e5", at the smallest scale that holds it. The refusal's reason is
    // a predicate, to follow the field's name and value: invalid_field for text that is no
    // number, out_of_range for one that needs more than max_digits.
    static Result<Decimal> parse(std::string_view text);

    // The mantissa at another scale, unless that loses digits or overflows.
    [[nodiscard]] std::optional<Int128> mantissa_at(int wanted_scale) const;

    // Exact, unless that needs more than max_digits.
    [[nodiscard]] std::optional<Decimal> minus(Decimal other) const;

    Decimal operator-() const { return {-mantissa, scale}; }

    // Plain digits: no exponent, no trailing zeros.
    void append_to(std::string& out) const;
    [[nodiscard]] std::string to_string() const;

    friend bool operator==(const Decimal& a, const Decimal& b) {
        return a.mantissa_at(b.scale) == b.mantissa;
    }
    friend std::strong_ordering operator<=>(const Decimal& a, const Decimal& b);
};

constexpr std::array<Int128, Decimal::max_digits + 1> powers_of_ten = [] {
    std::array<Int128, Decimal::max_digits + 1> powers{1};
    for (std::size_t exponent = 1; exponent < powers.size(); ++exponent) {
        powers.at(exponent) = powers.at(exponent - 1) * 10;
    }
    return powers;
}();

constexpr Int128 power_of_ten(int exponent) {
    return powers_of_ten.at(static_cast<std::size_t>(exponent));
}

constexpr Int128 magnitude(Int128 value) {
    return value < 0 ? -value : value;
}

}  // namespace jxtp
