#include "server/core/hours.hpp"

#include <algorithm>

namespace jxtp {
namespace {

using namespace std::chrono;

struct Period {
    Timestamp open;
    Timestamp close;
    const TradingSpan* span;
};

// All that hold `time` or begin in the week after it, and some more, by when they open.
std::vector<Period> periods_around(const Hours& hours, Timestamp time) {
    std::vector<Period> periods;
    const sys_days today = floor<days>(time);
    for (const TradingSpan& span : hours.spans) {
        for (sys_days day = today - days(3); day <= today + days(9); day += days(1)) {
            if (span.days.test(weekday(day).c_encoding())) {
                const sys_days last_day = day + days(span.close > span.open ? 0 : 1);
                periods.push_back({span.zone.to_utc(day + span.open),
                                   span.zone.to_utc(last_day + span.close), &span});
            }
        }
    }
    std::ranges::sort(periods, {}, &Period::open);
    return periods;
}

// Of the opening or the closing that comes next, at `change`.
milliseconds auction_before(Expiration change, const Hours& hours, Timestamp time) {
    milliseconds longest{};
    for (const Period& period : periods_around(hours, time)) {
        longest = std::max({longest, period.open == change ? period.span->opening_auction : longest,
                            period.close == change ? period.span->closing_auction : longest});
    }
    return longest;
}

}  // namespace

std::optional<Auction> Hours::auction_at(Timestamp time) const {
    const std::optional<Expiration> change = next_change(time);
    if (!change || time < *change - auction_before(*change, *this, time)) {
        return std::nullopt;
    }
    return Auction{is_open(time) ? AuctionKind::close : AuctionKind::open, *change};
}

Expiration Hours::next_phase(Timestamp time) const {
    const std::optional<Expiration> change = next_change(time);
    if (!change) {
        return Expiration::max();
    }
    const Expiration auction = *change - auction_before(*change, *this, time);
    return auction > time ? auction : *change;
}

bool Hours::is_open(Timestamp time) const {
    return spans.empty() ||
           std::ranges::any_of(periods_around(*this, time), [&](const Period& period) {
               return period.open <= time && time < period.close;
           });
}

std::optional<Expiration> Hours::next_change(Timestamp time) const {
    Timestamp open_until = time;
    for (const Period& period : periods_around(*this, time)) {
        if (period.open > open_until) {
            return whole_milliseconds(open_until > time ? open_until : period.open);
        }
        open_until = std::max(open_until, period.close);
    }
    const bool closes = open_until > time && open_until <= time + weeks(1);
    return closes ? std::optional(whole_milliseconds(open_until)) : std::nullopt;
}

}  // namespace jxtp
