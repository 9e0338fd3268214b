#include "matching/candles.hpp"

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

bool is_below(const Decimal& price, const Decimal& other) {
    return price.scale == other.scale ? price.mantissa < other.mantissa : price < other;
}

}  // namespace

void Candle::add(const Candle& later) {
    if (is_empty()) {
        *this = later;
    } else if (!later.is_empty()) {
        high = is_below(high, later.high) ? later.high : high;
        low = is_below(later.low, low) ? later.low : low;
        close = later.close;
        volume += later.volume;
        trades += later.trades;
    }
}

std::optional<std::chrono::seconds> parse_interval(std::string_view text) {
    constexpr std::array<std::int64_t, 5> seconds{1, 60, 3600, 86'400, 86'400};
    const std::size_t unit =
        text.empty() ? std::string_view::npos : std::string_view("smhd").find(text.back());
    const std::int64_t count = parse_integer(text.substr(0, text.size() - 1)).value_or(0);
    if (unit == std::string_view::npos || count <= 0 ||
        (seconds.at(unit + 1) / seconds.at(unit)) % count != 0) {
        return std::nullopt;
    }
    return std::chrono::seconds(count * seconds.at(unit));
}

Candle OpenCandles::latest(std::size_t length) const {
    Candle sum;
    for (std::size_t index = length + 1; index-- > 0;) {
        sum.add(by_length.at(index));
    }
    sum.start = start_of_period(sum.start, candle_lengths.at(length));
    return sum;
}

}  // namespace jxtp
