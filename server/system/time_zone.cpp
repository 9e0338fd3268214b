#include "server/system/time_zone.hpp"

#include <cctz/time_zone.h>

#include <algorithm>
#include <cctype>
#include <ctime>

#include "matching/values/text.hpp"

namespace jxtp {

using namespace std::chrono;

struct TimeZone::Rules {
    cctz::time_zone zone;
};

std::optional<minutes> parse_utc_offset(std::string_view text) {
    const bool is_named = equal_ignoring_case(text.substr(0, 3), "UTC") ||
                          equal_ignoring_case(text.substr(0, 3), "GMT");
    text = trimmed(text.substr(is_named ? 3 : 0));
    if (text.empty() ? is_named : equal_ignoring_case(text, "Z")) {
        return minutes{};
    }
    if (!text.starts_with('+') && !text.starts_with('-')) {
        return std::nullopt;
    }
    std::string digits(text.substr(1));
    if (const std::size_t colon = digits.find(':');
        colon != std::string::npos && (colon == 0 || colon + 3 != digits.size())) {
        return std::nullopt;
    }
    std::erase(digits, ':');
    const std::int64_t number = parse_integer(digits).value_or(-1) * (digits.size() > 2 ? 1 : 100);
    if (number < 0 || number > 1400 || number % 100 > 59) {
        return std::nullopt;
    }
    return (hours(number / 100) + minutes(number % 100)) * (text.starts_with('-') ? -1 : 1);
}

std::optional<TimeZone> TimeZone::named(std::string_view name) {
    TimeZone zone;
    zone.name_ = name;
    if (const std::optional<minutes> offset = parse_utc_offset(name)) {
        zone.offset_ = *offset;
        return zone;
    }
    // The library would take a path too.
    const bool is_name = !name.starts_with('/') && std::ranges::all_of(name, [](char letter) {
        return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
               std::string_view("/_+-").find(letter) != std::string_view::npos;
    });
    Rules rules;
    if (!is_name || !cctz::load_time_zone(zone.name_, &rules.zone)) {
        return std::nullopt;
    }
    zone.rules_ = std::make_shared<const Rules>(rules);
    return zone;
}

TimeZone TimeZone::local() {
    TimeZone zone;
    zone.name_ = "local";
    zone.is_local_ = true;
    return zone;
}

Timestamp TimeZone::to_utc(Timestamp local, Timestamp previous) const {
    const auto whole = floor<seconds>(local);
    if (is_local_) {
        const std::time_t count = whole.time_since_epoch().count();
        std::tm reading{};
        gmtime_r(&count, &reading);
        reading.tm_isdst = -1;
        return sys_seconds(seconds(std::mktime(&reading))) + (local - whole);
    }
    if (!rules_) {
        return local - offset_;
    }
    const auto found = rules_->zone.lookup(cctz::civil_second() + whole.time_since_epoch().count());
    // Rows are often a little out of order, which is no reason to skip an hour.
    const bool is_second_time =
        found.kind == cctz::time_zone::civil_lookup::REPEATED && found.pre + minutes(1) < previous;
    return (is_second_time ? found.post : found.pre) + (local - whole);
}

}  // namespace jxtp
