#include "matching/values/money.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Words = std::array<std::uint64_t, 4>;
using WideWords = std::array<std::uint64_t, 6>;

constexpr unsigned word_bits = 64;
constexpr int word_digits = 19;
constexpr std::size_t max_whole_digits = 46;
constexpr std::size_t max_digits_written = 95;  // 256 bits, in whole groups of word_digits

std::uint64_t word_power_of_ten(int exponent) {
    return static_cast<std::uint64_t>(power_of_ten(exponent));
}

void multiply_add(auto& words, std::uint64_t factor, std::uint64_t addend) {
    Uint128 carry = addend;
    for (std::uint64_t& word : words) {
        carry += Uint128{word} * factor;
        word = static_cast<std::uint64_t>(carry);
        carry >>= word_bits;
    }
}

// Returns the remainder.
std::uint64_t divide(auto& words, std::uint64_t divisor) {
    std::uint64_t remainder = 0;
    for (std::size_t index = words.size(); index-- > 0;) {
        if (remainder != 0 || words[index] != 0) {
            const Uint128 dividend = (Uint128{remainder} << word_bits) | words[index];
            words[index] = static_cast<std::uint64_t>(dividend / divisor);
            remainder = static_cast<std::uint64_t>(dividend) - words[index] * divisor;
        }
    }
    return remainder;
}

void add_zeros(auto& words, int count) {
    for (; count > 0; count -= word_digits) {
        multiply_add(words, word_power_of_ten(std::min(count, word_digits)), 0);
    }
}

// Drops the last digits, rounding half-even. `inexact` says that more was cut off before.
void drop_digits(auto& words, int count, bool inexact = false) {
    if (count == 0) {
        return;
    }
    for (; count > word_digits; count -= word_digits) {
        inexact = divide(words, word_power_of_ten(word_digits)) != 0 || inexact;
    }
    const std::uint64_t half = word_power_of_ten(count) / 2;
    const std::uint64_t remainder = divide(words, 2 * half);
    if (remainder > half || (remainder == half && (inexact || words[0] % 2 == 1))) {
        multiply_add(words, 1, 1);
    }
}

// With `dropped` digits rounded away and `zeros` put on, and small enough to be added to others.
Words narrowed(WideWords words, int dropped, int zeros, bool inexact = false) {
    constexpr std::uint64_t highest_word = std::uint64_t{1} << 58U;
    drop_digits(words, dropped, inexact);
    add_zeros(words, zeros);
    if (words[3] >= highest_word || words[4] != 0 || words[5] != 0) {
        return {0, 0, 0, highest_word};
    }
    return {words[0], words[1], words[2], words[3]};
}

// With the point before the last `scale` digits, and without trailing zeros.
void append_with_point(std::string& out, std::string_view digits, int scale) {
    auto decimals = static_cast<std::size_t>(scale);
    while (decimals > 0 && digits.ends_with('0')) {
        digits.remove_suffix(1);
        --decimals;
    }
    if (digits.empty()) {
        out += '0';
    } else if (decimals == 0) {
        out += digits;
    } else if (digits.size() > decimals) {
        out += digits.substr(0, digits.size() - decimals);
        out += '.';
        out += digits.substr(digits.size() - decimals);
    } else {
        out += "0.";
        out.append(decimals - digits.size(), '0');
        out += digits;
    }
}

}  // namespace

std::optional<Money> Money::parse(std::string_view text) {
    const bool negative = text.starts_with('-');
    text.remove_prefix(negative ? 1 : 0);
    const std::string_view whole = text.substr(0, text.find('.'));
    const std::string_view fraction = text.substr(std::min(whole.size() + 1, text.size()));
    if (whole.empty() || whole.size() > max_whole_digits || fraction.size() > decimals) {
        return std::nullopt;
    }
    Words words{};
    for (const std::string_view digits : {whole, fraction}) {
        for (const char digit : digits) {
            if (!is_digit(digit)) {
                return std::nullopt;
            }
            multiply_add(words, 10, static_cast<std::uint64_t>(digit - '0'));
        }
    }
    add_zeros(words, decimals - static_cast<int>(fraction.size()));
    return with_sign(negative, words);
}

Money Money::with_sign(bool negative, const Words& size) {
    Money money;
    money.words_ = size;
    return negative ? -money : money;
}

Money Money::times(Decimal factor, int places) const {
    if (is_zero() || factor.mantissa == 0) {
        return {};
    }
    if (const std::optional<Decimal> brief = as_short();
        brief && magnitude(factor.mantissa) <= UINT32_MAX &&
        factor.scale <= decimals - short_decimals) {
        return Money({brief->mantissa * factor.mantissa, short_decimals + factor.scale})
            .rounded(places);
    }
    const Words own = size();
    WideWords words{own[0], own[1], own[2], own[3]};
    multiply_add(words, static_cast<std::uint64_t>(magnitude(factor.mantissa)), 0);
    return with_sign(is_negative() != (factor.mantissa < 0),
                     narrowed(words, factor.scale + decimals - places, decimals - places));
}

Money Money::over(Decimal divisor, int places) const {
    const Words own = size();
    WideWords words{own[0], own[1], own[2], own[3]};
    add_zeros(words, divisor.scale + 1);
    const bool inexact =
        divide(words, static_cast<std::uint64_t>(magnitude(divisor.mantissa))) != 0;
    return with_sign(is_negative() != (divisor.mantissa < 0),
                     narrowed(words, 1 + decimals - places, decimals - places, inexact));
}

Money Money::share(std::uint64_t part, std::uint64_t whole) const {
    // Dividing first cannot overflow, and carrying the remainder along loses nothing by it.
    Words words = size();
    const Uint128 remainder = divide(words, whole);
    multiply_add(words, part, static_cast<std::uint64_t>(remainder * part / whole));
    return with_sign(is_negative(), words);
}

Decimal Money::per(Decimal amount, int places) const {
    Words words = size();
    add_zeros(words, amount.scale);
    const bool inexact = divide(words, static_cast<std::uint64_t>(magnitude(amount.mantissa))) != 0;
    drop_digits(words, decimals - places, inexact);
    return {static_cast<Int128>((Uint128{words[1]} << word_bits) | words[0]), places};
}

Money Money::rounded(int places) const {
    if (places >= short_decimals && as_short()) {
        return *this;
    }
    Words words = size();
    drop_digits(words, decimals - places);
    add_zeros(words, decimals - places);
    return with_sign(is_negative(), words);
}

void Money::append_to(std::string& out, int places) const {
    if (const std::optional<Decimal> brief = as_short(); brief && places >= brief->scale) {
        brief->append_to(out);
        return;
    }
    Words words = size();
    drop_digits(words, decimals - places);
    if (is_negative() && words != Words{}) {
        out += '-';
    }
    std::array<char, max_digits_written> buffer{};
    buffer.fill('0');
    std::size_t first = buffer.size() - 1;
    for (std::size_t end = buffer.size(); words != Words{}; end -= word_digits) {
        const fmt::format_int digits(divide(words, word_power_of_ten(word_digits)));
        first = end - digits.size();
        std::copy_n(digits.data(), digits.size(), &buffer.at(first));
    }
    append_with_point(out, {&buffer.at(first), buffer.size() - first}, places);
}

std::string Money::to_string(int places) const {
    std::string text;
    append_to(text, places);
    return text;
}

}  // namespace jxtp
