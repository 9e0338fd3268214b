// A sum in a quote currency: 256 bits with 30 decimals. Any price times any amount is exact in it,
// and 10^16 of the largest trades would not fill it.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "matching/values/decimal.hpp"

namespace jxtp {

class Money {
public:
    static constexpr int decimals = 30;

    Money() = default;

    // The value must have at most 30 decimals.
    explicit Money(Decimal value);

    // Reads what to_string() wrote.
    static std::optional<Money> parse(std::string_view text);

    Money& operator+=(const Money& other) {
        const Uint128 lower = low() + other.low();
        return *this = of_halves(lower, high() + other.high() + (lower < low() ? 1 : 0));
    }
    Money operator-() const { return of_halves(-low(), -high() - (low() != 0 ? 1 : 0)); }
    friend Money operator+(Money a, const Money& b) { return a += b; }
    friend Money operator-(Money a, const Money& b) { return a += -b; }
    friend bool operator==(const Money& a, const Money& b) {
        return a.low() == b.low() && a.high() == b.high();
    }
    friend std::strong_ordering operator<=>(const Money& a, const Money& b) {
        return a.high() != b.high()
                   ? static_cast<Int128>(a.high()) <=> static_cast<Int128>(b.high())
                   : a.low() <=> b.low();
    }

    [[nodiscard]] bool is_zero() const { return (low() | high()) == 0; }
    [[nodiscard]] bool is_negative() const { return (words_.back() >> 63U) != 0; }

    // Most sums are below 10^14 and have no more than ten decimals. Such a one as a decimal with
    // ten, which takes no division.
    [[nodiscard]] std::optional<Decimal> as_short() const;

    // Rounded half-even, once. The mantissa must fit in 64 bits, and a divisor must not be zero. A
    // result beyond 10^45 stays near there.
    [[nodiscard]] Money times(Decimal factor, int places = decimals) const;
    [[nodiscard]] Money over(Decimal divisor, int places) const;

    // This sum times part / whole, cut at the 30th decimal. Requires part <= whole.
    [[nodiscard]] Money share(std::uint64_t part, std::uint64_t whole) const;

    // The size of this sum for each one of `amount`, rounded half-even to `places` decimals.
    [[nodiscard]] Decimal per(Decimal amount, int places) const;

    // Rounded half-even.
    [[nodiscard]] Money rounded(int places) const;

    // Rounded half-even, without exponent or trailing zeros.
    void append_to(std::string& out, int places = decimals) const;
    [[nodiscard]] std::string to_string(int places = decimals) const;

private:
    // Two's complement, lowest word first. So few operations need no multiprecision library, whose
    // header would slow the build of everything that sees a position.
    using Words = std::array<std::uint64_t, 4>;

    static constexpr int short_decimals = 10;

    [[nodiscard]] Uint128 low() const { return (Uint128{words_[1]} << 64U) | words_[0]; }
    [[nodiscard]] Uint128 high() const { return (Uint128{words_[3]} << 64U) | words_[2]; }
    static Money of_halves(Uint128 low, Uint128 high) {
        Money money;
        money.words_ = {static_cast<std::uint64_t>(low), static_cast<std::uint64_t>(low >> 64U),
                        static_cast<std::uint64_t>(high), static_cast<std::uint64_t>(high >> 64U)};
        return money;
    }
    static Money with_sign(bool negative, const Words& size);
    [[nodiscard]] Words size() const { return is_negative() ? (-*this).words_ : words_; }

    Words words_{};
};

// These two are inline because a funded order calls them dozens of times.
[[gnu::always_inline]] inline Money::Money(Decimal value) {
    const auto size = static_cast<Uint128>(magnitude(value.mantissa));
    const auto unit = static_cast<Uint128>(power_of_ten(decimals - value.scale));
    const auto lower = [](Uint128 both) { return Uint128{static_cast<std::uint64_t>(both)}; };
    const Uint128 first = (lower(size) * (unit >> 64U)) + ((lower(size) * lower(unit)) >> 64U);
    const Uint128 second = ((size >> 64U) * lower(unit)) + lower(first);
    const Uint128 upper = ((size >> 64U) * (unit >> 64U)) + (first >> 64U) + (second >> 64U);
    // The signed product wraps to the right lower half, and so the sum is stored once.
    const Uint128 wrapped = static_cast<Uint128>(value.mantissa) * unit;
    *this = of_halves(wrapped, value.mantissa < 0 ? -upper - (wrapped != 0 ? 1 : 0) : upper);
}

// Multiplying by the inverse of an odd number divides by it, and gives a small result only if that
// is exact.
inline std::optional<Decimal> Money::as_short() const {
    constexpr unsigned dropped = decimals - short_decimals;
    constexpr Uint128 odd_part = static_cast<Uint128>(power_of_ten(dropped)) >> dropped;
    constexpr Uint128 inverse = [] {
        Uint128 guess = odd_part;
        while (guess * odd_part != 1) {
            guess *= 2 - (guess * odd_part);
        }
        return guess;
    }();
    const Money size = is_negative() ? -*this : *this;
    const Uint128 units = ((size.low() >> dropped) | (size.high() << (128 - dropped))) * inverse;
    if (size.high() >> dropped != 0 || size.words_[0] % (1U << dropped) != 0 ||
        units > ~Uint128{0} / odd_part) {
        return std::nullopt;
    }
    return Decimal{is_negative() ? -static_cast<Int128>(units) : static_cast<Int128>(units),
                   short_decimals};
}

}  // namespace jxtp
