#include "server/core/read_hours.hpp"

#include <algorithm>

#include "matching/values/calendar.hpp"
#include "server/feeds/read_replay.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::size_t max_spans = 100;
constexpr std::size_t week = 7;

std::chrono::milliseconds read_clock_time(const Node& table, Text key) {
    constexpr Text wanted = R"(a time of day such as "09:30")";
    const Node& node = table.require(key, wanted);
    const auto time = node.text == "24:00" ? std::chrono::days(1) : parse_clock_time(node.text);
    if (!time) {
        node.refuse_value(wanted);
    }
    return *time;
}

std::bitset<week> read_days(const Node& node) {
    constexpr Text wanted = R"(days such as "mon-fri" or "sat, sun")";
    std::bitset<week> days;
    for (const Node& item : node.one_or_more()) {
        for (const Text range : split(item.string(wanted), ',')) {
            const std::size_t dash = range.find('-');
            const auto first = weekday_named(trimmed(range.substr(0, dash)));
            const auto last = weekday_named(trimmed(range.substr(dash + 1)));
            if (!first || !last) {
                item.refuse_value(wanted);
            }
            for (std::size_t step = 0; step <= (*last + week - *first) % week; ++step) {
                days.set((*first + step) % week);
            }
        }
    }
    if (days.none()) {
        node.refuse_value(wanted);
    }
    return days;
}

}  // namespace

Hours read_hours(const Node& node) {
    constexpr std::array<Text, 4> keys{"open", "close", "days", "time_zone"};
    if (node.one_or_more().size() > max_spans) {
        node.refuse_value("a list of at most 100");
    }
    Hours hours;
    for (const Node& table : node.one_or_more()) {
        table.allow_only(keys);
        hours.spans.push_back({read_clock_time(table, "open"), read_clock_time(table, "close"),
                               table.optional("days", read_days).value_or(~std::bitset<week>()),
                               read_zone(table)});
    }
    return hours;
}

std::optional<std::size_t> weekday_named(std::string_view name) {
    constexpr std::array<Text, week> names{"sunday",   "monday", "tuesday", "wednesday",
                                           "thursday", "friday", "saturday"};
    const auto* found = std::ranges::find_if(names, [&](Text each) {
        return name.size() > 1 && equal_ignoring_case(each.substr(0, name.size()), name);
    });
    return found == names.end() ? std::nullopt
                                : std::optional(static_cast<std::size_t>(found - names.begin()));
}

std::optional<std::chrono::milliseconds> parse_clock_time(std::string_view text) {
    const std::string full = (text.find(':') == 1 ? "0" : "") + std::string(text);
    return parse_time_of_day(full.size() == 5 ? full + ":00" : full);
}

}  // namespace jxtp
