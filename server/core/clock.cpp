#include "server/core/clock.hpp"

#include <algorithm>
#include <cmath>

#include "matching/values/calendar.hpp"

namespace jxtp {
namespace {

// `start` plus `span` times `factor`. A long double holds all 64 bits, so a factor of 1 is exact.
Timestamp shifted(Timestamp start, Timestamp::duration span, long double factor) {
    const long double scaled = static_cast<long double>(span.count()) * factor;
    const auto room = static_cast<long double>((end_of_time - start).count());
    return start + Timestamp::duration(std::llround(std::clamp(scaled, 0.0L, room)));
}

}  // namespace

Clock::Clock(const ClockSettings& settings, Timestamp real_now, Timestamp earliest)
    : speed_(settings.is_manual() ? 0 : settings.speed),
      origin_(std::max(earliest, settings.start.value_or(is_manual() ? earliest : real_now))),
      real_origin_(real_now) {
    if (is_manual()) {
        origin_ = std::chrono::ceil<std::chrono::milliseconds>(origin_);
    }
}

Timestamp Clock::time_at(Timestamp real_now) const {
    return is_plain() ? real_now : shifted(origin_, real_now - real_origin_, speed_);
}

std::optional<Timestamp> Clock::real_time_of(Timestamp time) const {
    if (is_manual()) {
        return std::nullopt;
    }
    // A microsecond more, so that rounding cannot wake the server just before it is due.
    return shifted(real_origin_, time - origin_, 1.0L / speed_) + std::chrono::microseconds(1);
}

void Clock::set(Timestamp time, Timestamp real_now) {
    origin_ = time;
    real_origin_ = real_now;
}

}  // namespace jxtp
