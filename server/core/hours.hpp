// When an instrument trades, by the exchange's clock.
#pragma once

#include <bitset>
#include <vector>

#include "matching/market.hpp"
#include "server/system/time_zone.hpp"

namespace jxtp {

// The first end of a day after `time`. `day_end` is in UTC.
[[nodiscard]] inline Expiration end_of_day(Expiration time, std::chrono::milliseconds day_end) {
    return std::chrono::floor<std::chrono::days>(time - day_end) + std::chrono::days(1) + day_end;
}

struct TradingSpan {
    std::chrono::milliseconds open;   // from local midnight
    std::chrono::milliseconds close;  // on the next day, unless it is after `open`
    std::bitset<7> days;              // on which it opens, from Sunday
    TimeZone zone;
    std::chrono::milliseconds opening_auction{};  // how long before `open` orders gather
    std::chrono::milliseconds closing_auction{};  // and before `close`
};

// Without any span, it is always open.
struct Hours {
    std::vector<TradingSpan> spans;

    [[nodiscard]] bool is_open(Timestamp time) const;

    // When it next opens or closes, if it ever does.
    [[nodiscard]] std::optional<Expiration> next_change(Timestamp time) const;

    // There is none where one span runs into another.
    [[nodiscard]] std::optional<Auction> auction_at(Timestamp time) const;

    // When it next opens or closes, or an auction begins; the greatest time if none ever does.
    [[nodiscard]] Expiration next_phase(Timestamp time) const;
};

}  // namespace jxtp
