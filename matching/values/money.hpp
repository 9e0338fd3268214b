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
    friend std::strong_ordering operator<=>(const Money& a, const Money& b);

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

}  // namespace jxtp
