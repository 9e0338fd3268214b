// When a FIX session is open.
#pragma once

#include <bitset>
#include <chrono>
#include <optional>

#include "matching/values/types.hpp"
#include "server/system/time_zone.hpp"

namespace jxtp {

// A span of each day or week, on the real clock. One that ends where it starts has no pause.
struct Schedule {
    std::chrono::milliseconds start{};  // into the day, or from Sunday's midnight
    std::chrono::milliseconds end{};
    bool is_weekly = false;
    TimeZone start_zone{};
    TimeZone end_zone{};
    std::bitset<7> days_off{};  // from Sunday; no daily span starts on these, and some day is left

    // When the span that `now` lies in began; nothing between spans.
    [[nodiscard]] std::optional<Expiration> start_of_span(Timestamp now) const;

    // The same, or between spans when the next begins.
    [[nodiscard]] Expiration start_of_coming_span(Timestamp now) const;
};

}  // namespace jxtp
