// Unlimited exact arithmetic from Boost, to check ours against.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <string>

#include "matching/values/decimal.hpp"

namespace jxtp::test {

namespace big = boost::multiprecision;
using Whole = big::number<big::cpp_int_backend<>, big::et_off>;
using Fraction = big::number<big::cpp_rational_backend, big::et_off>;

inline Whole ten_to(int exponent) {
    return pow(Whole(10), static_cast<unsigned>(exponent));
}

inline Fraction fraction(Decimal value) {
    return Fraction(Whole(value.mantissa)) / Fraction(ten_to(value.scale));
}

// The size of the value in its last place, rounded half-even.
inline Whole units_of(const Fraction& value, int places) {
    const Fraction scaled = abs(value) * Fraction(ten_to(places));
    Whole units = numerator(scaled) / denominator(scaled);
    const Fraction twice_the_rest = (scaled - Fraction(units)) * 2;
    if (twice_the_rest > 1 || (twice_the_rest == 1 && units % 2 == 1)) {
        ++units;
    }
    return units;
}

inline Fraction rounded(const Fraction& value, int places = 10) {
    return Fraction(units_of(value, places)) * value.sign() / Fraction(ten_to(places));
}

// Rounded, without trailing zeros.
inline std::string text_of(const Fraction& value, int places = 10) {
    const Whole units = units_of(value, places);
    std::string text = (units / ten_to(places)).str() + "." +
                       (units % ten_to(places) + ten_to(places)).str().substr(1);
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') {
        text.pop_back();
    }
    return value < 0 && units != 0 ? "-" + text : text;
}

}  // namespace jxtp::test
