// Times as vendors and spreadsheets write them.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "matching/values/types.hpp"

namespace jxtp {

// Of a date that neither starts with a four-digit year nor spells its month.
enum class DateOrder : std::uint8_t { day_first, month_first, year_first };

constexpr std::array<std::string_view, 3> date_order_names{"dmy", "mdy", "ymd"};

struct WrittenTime {
    enum class Form : std::uint8_t {
        date,
        local,   // a date and a time of day, in no zone
        zoned,   // the same with a zone or an offset, which has been applied
        epoch,   // a count of seconds or their fractions, in UTC
        serial,  // a spreadsheet's count of days, in no zone
    };

    Timestamp time;
    Form form;

    [[nodiscard]] bool is_utc() const { return form == Form::zoned || form == Form::epoch; }
};

// From the year 1800 to 2199. `previous` settles an hour that comes twice in a zone that it names.
[[nodiscard]] std::optional<WrittenTime> read_time(std::string_view text, DateOrder order,
                                                   Timestamp previous = Timestamp::min());

// Two such times can be further apart than the 292 years that nanoseconds hold, so it stops there.
[[nodiscard]] inline std::chrono::nanoseconds time_between(Timestamp from, Timestamp to) {
    constexpr std::int64_t most = std::chrono::nanoseconds::max().count();
    std::int64_t count = 0;
    if (__builtin_sub_overflow(to.time_since_epoch().count(), from.time_since_epoch().count(),
                               &count)) {
        count = from < to ? most : -most;
    }
    return std::chrono::nanoseconds(std::max(count, -most));
}

}  // namespace jxtp
