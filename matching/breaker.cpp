#include "matching/breaker.hpp"

#include <algorithm>
#include <cstdlib>

namespace jxtp {
namespace {

// Prices that gave way within one such part of the window are kept as one, which bounds the lists.
constexpr int parts_of_window = 64;

bool is_too_far(Price price, Price from, const Instrument& instrument, const PriceBand& move) {
    const Price distance{std::abs(price.units - from.units)};
    return move.is_percent ? distance.units * power_of_ten(move.width.scale + 2) >
                                 from.units * move.width.mantissa
                           : instrument.decimal(distance) > move.width;
}

}  // namespace

bool RecentPrices::admit(Price price, Expiration now, const Instrument& instrument,
                         const CircuitBreaker& breaker) {
    for (std::vector<PastPrice>& prices : lows_and_highs) {
        if (!prices.empty()) {
            prices.back().until = now;
            std::erase_if(prices,
                          [&](const PastPrice& past) { return past.until < now - breaker.window; });
            if (is_too_far(price, prices.front().price, instrument, breaker.move)) {
                return false;
            }
        }
    }
    const auto part = std::max(breaker.window / parts_of_window, std::chrono::milliseconds(1));
    for (std::vector<PastPrice>& prices : lows_and_highs) {
        const bool are_lows = &prices == lows_and_highs.data();
        std::erase_if(prices, [&](const PastPrice& past) {
            return are_lows ? past.price >= price : past.price <= price;
        });
        if (const std::size_t count = prices.size();
            count > 1 && prices[count - 1].until.time_since_epoch() / part ==
                             prices[count - 2].until.time_since_epoch() / part) {
            prices[count - 2].until = prices.back().until;
            prices.pop_back();
        }
        prices.push_back({price, {}});
    }
    return true;
}

}  // namespace jxtp
