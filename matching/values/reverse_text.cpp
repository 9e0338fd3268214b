#include "matching/values/reverse_text.hpp"

#include <limits>

namespace jxtp {
namespace {

// Returns the whole part, which is still to be put.
template <typename Unsigned>
Unsigned put_fraction(ReverseText& out, Unsigned size, int scale) {
    const auto put_digit = [&] {
        out.letter(static_cast<char>('0' + static_cast<int>(size % 10)));
        size /= 10;
    };
    for (; scale > 0 && size % 10 == 0; --scale) {
        size /= 10;
    }
    if (scale > 0) {
        for (; scale > 0; --scale) {
            put_digit();
        }
        out.letter('.');
    }
    return size;
}

}  // namespace

ReverseText& ReverseText::scaled(const Decimal& value) {
    assert(value.scale + 3 <= static_cast<int>(max_text_bytes));
    const auto size = static_cast<Uint128>(magnitude(value.mantissa));
    constexpr std::uint64_t most = std::numeric_limits<std::uint64_t>::max();
    Uint128 rest = 0;
    if (size >> 10U <= most && value.scale == 10) {
        ten_billionths(size);
        return value.mantissa < 0 ? letter('-') : *this;
    }
    if (size <= most) {
        rest = put_fraction(*this, static_cast<std::uint64_t>(size), size == 0 ? 0 : value.scale);
    } else if (value.scale <= std::numeric_limits<std::uint64_t>::digits10) {
        const auto unit = static_cast<Uint128>(power_of_ten(value.scale));
        rest = size / unit;
        put_fraction(*this, static_cast<std::uint64_t>(size - (rest * unit)), value.scale);
    } else {
        rest = put_fraction(*this, size, value.scale);
    }
    for (; rest > most; rest /= 100) {
        pair(static_cast<std::uint64_t>(rest % 100));
    }
    whole(static_cast<std::uint64_t>(rest));
    return value.mantissa < 0 ? letter('-') : *this;
}

}  // namespace jxtp
