#include "matching/values/decimal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "matching/values/reverse_text.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

// Longer than any message, so no run of zeros can cancel a clamped exponent.
constexpr std::int64_t exponent_clamp = 1'000'000'000;

bool take(std::string_view& text, char wanted) {
    const bool found = text.starts_with(wanted);
    text.remove_prefix(found ? 1 : 0);
    return found;
}

// Consumes a sign, if any, and tells whether it was a minus.
bool take_sign(std::string_view& text) {
    return !take(text, '+') && take(text, '-');
}

std::string_view take_digits(std::string_view& text) {
    std::size_t count = 0;
    while (count < text.size() && is_digit(text[count])) {
        ++count;
    }
    const std::string_view digits = text.substr(0, count);
    text.remove_prefix(count);
    return digits;
}

std::optional<std::int64_t> take_exponent(std::string_view& text) {
    if (!take(text, 'e') && !take(text, 'E')) {
        return 0;
    }
    const bool negative = take_sign(text);
    const std::string_view digits = take_digits(text);
    if (digits.empty()) {
        return std::nullopt;
    }
    std::int64_t exponent = 0;
    for (const char digit : digits) {
        exponent = std::min((exponent * 10) + (digit - '0'), exponent_clamp);
    }
    return negative ? -exponent : exponent;
}

// Most amounts and sequence numbers are one, and need none of the care below.
std::optional<std::int64_t> as_small_integer(std::string_view text) {
    const bool negative = take(text, '-');
    if (text.empty() || text.size() > std::numeric_limits<std::int64_t>::digits10) {
        return std::nullopt;
    }
    std::int64_t value = 0;
    for (const char digit : text) {
        if (!is_digit(digit)) {
            return std::nullopt;
        }
        value = (value * 10) + (digit - '0');
    }
    return negative ? -value : value;
}

// Significant digits. Zeros wait until a later digit shows that they are not trailing.
struct Significand {
    Int128 value = 0;
    std::int64_t length = 0;
    std::int64_t trailing_zeros = 0;

    void add(std::string_view digits) {
        for (const char digit : digits) {
            if (digit == '0') {
                trailing_zeros += length > 0 ? 1 : 0;
                continue;
            }
            length += trailing_zeros + 1;
            if (length <= Decimal::max_digits) {
                value = value * power_of_ten(static_cast<int>(trailing_zeros) + 1) + (digit - '0');
            }
            trailing_zeros = 0;
        }
    }
};

}  // namespace

Result<Decimal> Decimal::parse(std::string_view text) {
    if (const std::optional<std::int64_t> small = as_small_integer(text)) {
        return Decimal{*small};
    }
    const bool negative = take_sign(text);
    const std::string_view whole = take_digits(text);
    const std::string_view fraction = take(text, '.') ? take_digits(text) : std::string_view{};
    const std::optional<std::int64_t> exponent = take_exponent(text);
    if ((whole.empty() && fraction.empty()) || !exponent || !text.empty()) {
        return Refusal{Code::invalid_field, "is not a decimal number such as 1.25"};
    }
    Significand digits;
    digits.add(whole);
    digits.add(fraction);
    if (digits.length == 0) {
        return Decimal{};
    }
    const std::int64_t shift = *exponent + digits.trailing_zeros - std::ssize(fraction);
    if (digits.length + std::max<std::int64_t>(shift, 0) > max_digits || -shift > max_digits) {
        return Refusal{Code::out_of_range,
                       fmt::format("is out of range: it needs more than {} digits", max_digits)};
    }
    const Int128 value = negative ? -digits.value : digits.value;
    return shift > 0 ? Decimal{value * power_of_ten(static_cast<int>(shift)), 0}
                     : Decimal{value, static_cast<int>(-shift)};
}

std::optional<Int128> Decimal::mantissa_at(int wanted_scale) const {
    if (wanted_scale == scale) {
        return mantissa;
    }
    if (wanted_scale < scale) {
        const Int128 divisor = power_of_ten(scale - wanted_scale);
        return mantissa % divisor == 0 ? std::optional(mantissa / divisor) : std::nullopt;
    }
    const int shift = wanted_scale - scale;
    if (magnitude(mantissa) >= power_of_ten(max_digits - shift)) {
        return std::nullopt;
    }
    return mantissa * power_of_ten(shift);
}

std::optional<Decimal> Decimal::minus(Decimal other) const {
    const int common = std::max(scale, other.scale);
    const Int128 limit = power_of_ten(max_digits);
    const Int128 a = mantissa_at(common).value_or(limit);
    const Int128 b = other.mantissa_at(common).value_or(limit);
    if (magnitude(a) >= limit || magnitude(b) >= limit ||
        ((a < 0) != (b < 0) && magnitude(a) >= limit - magnitude(b))) {
        return std::nullopt;
    }
    return Decimal{a - b, common};
}

std::strong_ordering operator<=>(const Decimal& a, const Decimal& b) {
    // Only the coarser one is rescaled, and if that overflows it is the larger in size.
    const int common = std::max(a.scale, b.scale);
    const std::optional<Int128> left = a.mantissa_at(common);
    const std::optional<Int128> right = b.mantissa_at(common);
    if (left && right) {
        return *left <=> *right;
    }
    return left ? 0 <=> b.mantissa : a.mantissa <=> 0;
}

void Decimal::append_to(std::string& out) const {
    out += ReverseText().number(*this).view();
}

std::string Decimal::to_string() const {
    std::string text;
    append_to(text);
    return text;
}

}  // namespace jxtp
