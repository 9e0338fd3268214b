// A short text that is built from its end, as numbers are, and then appended in one piece. Each
// append to a string is a call, and a message would otherwise need a hundred of them.
#pragma once

#include <array>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "matching/values/decimal.hpp"

namespace jxtp {

// Each method puts its part in front. There is room for eight numbers or texts, each with 32 bytes
// more.
class ReverseText {
public:
    static constexpr std::size_t max_text_bytes = 96;

    // NOLINTNEXTLINE(modernize-use-equals-default): that would clear the buffer each time
    ReverseText() {}
    ReverseText(const ReverseText&) = delete;
    ReverseText& operator=(const ReverseText&) = delete;

    ReverseText& letter(char value) {
        bytes_[--start_] = value;
        return *this;
    }

    ReverseText& text(std::string_view value) {
        assert(value.size() <= max_text_bytes);
        start_ -= value.size();
        value.copy(bytes_.data() + start_, value.size());
        return *this;
    }

    // The last two digits.
    ReverseText& pair(std::uint64_t value) {
        start_ -= 2;
        std::memcpy(&bytes_[start_], &pairs[2 * (value % 100)], 2);
        return *this;
    }

    ReverseText& whole(std::uint64_t value) {
        for (; value >= 100; value /= 100) {
            pair(value);
        }
        pair(value);
        start_ += value < 10 ? 1 : 0;
        return *this;
    }

    ReverseText& number(std::int64_t value) {
        const auto bits = static_cast<std::uint64_t>(value);
        return value < 0 ? whole(0 - bits).letter('-') : whole(bits);
    }

    // No exponent, and no trailing zeros.
    ReverseText& number(const Decimal& value) {
        const auto narrow = static_cast<std::int64_t>(value.mantissa);
        return value.scale == 0 && narrow == value.mantissa ? number(narrow) : scaled(value);
    }

    // The same for a sum of money as it usually is: ten decimals, and fewer than 74 bits. Ten of
    // those go by a shift, so it takes no wide division.
    ReverseText& ten_billionths(Uint128 units) {
        constexpr std::uint64_t one = 10'000'000'000;
        const std::uint64_t ones = static_cast<std::uint64_t>(units >> 10U) / (one >> 10U);
        if (std::uint64_t fraction = static_cast<std::uint64_t>(units) - (ones * one);
            fraction != 0) {
            int pairs_left = 5;
            for (; fraction % 100 == 0; --pairs_left) {
                fraction /= 100;
            }
            fraction % 10 == 0 ? letter(static_cast<char>('0' + (fraction / 10 % 10)))
                               : pair(fraction);
            while (--pairs_left > 0) {
                pair(fraction /= 100);
            }
            letter('.');
        }
        return whole(ones);
    }

    [[nodiscard]] std::string_view view() const { return {bytes_.data() + start_, room - start_}; }

private:
    static constexpr std::size_t room = 8 * (max_text_bytes + 32);

    static constexpr std::array<char, 200> pairs = [] {
        std::array<char, 200> digits{};
        for (std::size_t value = 0; value < 100; ++value) {
            digits.at(2 * value) = static_cast<char>('0' + (value / 10));
            digits.at((2 * value) + 1) = static_cast<char>('0' + (value % 10));
        }
        return digits;
    }();

    ReverseText& scaled(const Decimal& value);

    std::size_t start_ = room;
    std::array<char, room> bytes_;
};

}  // namespace jxtp
