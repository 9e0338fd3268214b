#include "server/fix/schedule.hpp"

namespace jxtp {

using namespace std::chrono;

std::optional<Expiration> Schedule::start_of_span(Timestamp now) const {
    const Expiration coming = start_of_coming_span(now);
    return coming <= now ? std::optional(coming) : std::nullopt;
}

Expiration Schedule::start_of_coming_span(Timestamp now) const {
    const days cycle(is_weekly ? 7 : 1);
    const sys_days today = floor<days>(now);
    const sys_days origin = is_weekly ? today - (weekday(today) - Sunday) : today;
    // A zone can put the span that is under way up to two cycles back.
    for (sys_days day = origin - (2 * cycle);; day += cycle) {
        const Timestamp from = start_zone.to_utc(day + start);
        Timestamp until = from;
        for (sys_days last = day - cycle; until <= from; last += cycle) {
            until = end_zone.to_utc(last + end);
        }
        // The end's own second is within the span, unless the next span begins with it.
        until = std::min<Timestamp>(until + seconds(1), start_zone.to_utc(day + cycle + start));
        if (now < until && (is_weekly || !days_off[weekday(day).c_encoding()])) {
            return whole_milliseconds(from);
        }
    }
}

}  // namespace jxtp
