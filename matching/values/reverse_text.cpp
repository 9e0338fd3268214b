#include "matching/values/reverse_text.hpp"

#include <limits>

namespace jxtp {
namespace {

template <typename Unsigned>
void put_scaled(ReverseText& out, Unsigned size, int scale) {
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
    do {
        put_digit();
    } while (size != 0);
}

}  // namespace

ReverseText& ReverseText::scaled(const Decimal& value) {
    assert(value.scale + 3 <= static_cast<int>(max_text_bytes));
    const auto size = static_cast<Uint128>(magnitude(value.mantissa));
    if (size <= std::numeric_limits<std::uint64_t>::max()) {
        put_scaled(*this, static_cast<std::uint64_t>(size), size == 0 ? 0 : value.scale);
    } else {
        put_scaled(*this, size, value.scale);
    }
    return value.mantissa < 0 ? letter('-') : *this;
}

}  // namespace jxtp
