// A market's trades, summed by period.
#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string_view>
#include <utility>

#include "matching/values/money.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

struct Candle {
    Expiration start{};
    Decimal open{};
    Decimal high{};
    Decimal low{};
    Decimal close{};
    Money volume{};
    std::int64_t trades = 0;

    [[nodiscard]] bool is_empty() const { return trades == 0; }
    void add(const Candle& later);
};

// Those that are stored. Any other is summed from the longest that divides it.
constexpr std::array<std::chrono::seconds, 3> candle_lengths{
    std::chrono::seconds(1), std::chrono::minutes(1), std::chrono::hours(1)};

[[nodiscard]] inline Expiration start_of_period(Expiration time, std::chrono::seconds length) {
    return time - (time.time_since_epoch() % length);
}

[[nodiscard]] std::optional<std::chrono::seconds> parse_interval(std::string_view text);

constexpr std::string_view wanted_interval =
    "seconds that divide a minute, minutes that divide an hour or hours that divide a day, such as "
    "1s, 5m, 1h or 1d";

// Of each length, the one that holds the latest trade. A trade goes into the shortest alone, and
// each is added to the next when it closes.
struct OpenCandles {
    std::array<Candle, candle_lengths.size()> by_length{};

    // `close` is given each candle that the trade has closed, and its length.
    void add(Expiration time, const Decimal& price, const Decimal& size, const auto& close) {
        for (std::size_t index = 0; index < by_length.size() && !by_length.at(index).is_empty();
             ++index) {
            const std::chrono::seconds length = candle_lengths.at(index);
            if (by_length.at(index).start + length > time) {
                break;
            }
            Candle closed = std::exchange(by_length.at(index), {});
            close(closed, length);
            if (index + 1 < by_length.size()) {
                closed.start = start_of_period(closed.start, candle_lengths.at(index + 1));
                by_length.at(index + 1).add(closed);
            }
        }
        by_length[0].add(
            {start_of_period(time, candle_lengths[0]), price, price, price, price, Money(size), 1});
    }

    // With the shorter ones in it. It is empty if nothing has traded.
    [[nodiscard]] Candle latest(std::size_t length) const;
};

}  // namespace jxtp
