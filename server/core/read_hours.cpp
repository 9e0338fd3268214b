#include "server/core/read_hours.hpp"

#include <algorithm>

#include "matching/values/calendar.hpp"
#include "server/core/read_limits.hpp"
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

std::chrono::milliseconds within_a_day(std::chrono::milliseconds from,
                                       std::chrono::milliseconds to) {
    return to > from ? to - from : to - from + std::chrono::days(1);
}

// Milliseconds, or a whole number with ms, s, m or h.
std::optional<std::chrono::milliseconds> parse_duration(std::string_view text) {
    constexpr std::array<Text, 5> units{"", "ms", "s", "m", "h"};
    constexpr std::array<std::int64_t, 5> lengths{1, 1, 1000, 60'000, 3'600'000};
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    const std::optional<std::size_t> unit =
        enumerator_named<std::size_t>(trimmed(text.substr(digits)), units);
    const std::optional<std::int64_t> count = parse_integer(text.substr(0, digits));
    return unit && count && *count <= INT32_MAX * std::int64_t{1000}
               ? std::optional(std::chrono::milliseconds(*count * lengths.at(*unit)))
               : std::nullopt;
}

// Returns how long it lasts, up to `end`. It must fit in the time since `earliest`.
std::chrono::milliseconds read_auction(const Node& table, Text key,
                                       std::chrono::milliseconds earliest,
                                       std::chrono::milliseconds end) {
    const Node* node = table.find(key);
    if (node == nullptr) {
        return {};
    }
    std::optional<std::chrono::milliseconds> length = parse_duration(node->text);
    if (const std::optional<std::chrono::milliseconds> start = parse_clock_time(node->text)) {
        length = within_a_day(*start, end);
    }
    if (!length || length->count() <= 0 || *length > within_a_day(earliest, end) ||
        *length >= std::chrono::days(1)) {
        node->refuse_value(
            key == "opening_auction"
                ? R"(when it begins, before open, such as "09:25", or how long it lasts, such as "5m")"
                : R"(when it begins, between open and close, such as "15:50", or how long it lasts, such as "10m")");
    }
    return *length;
}

}  // namespace

CircuitBreaker read_breaker(const Node& table) {
    constexpr std::array<Text, 3> keys{"move", "window_ms", "duration_ms"};
    table.allow_only(keys);
    const auto read = [&](Text key) {
        return std::chrono::milliseconds(
            table.require(key, "a number of milliseconds").integer(1, max_auction.count()));
    };
    return {read_band(table.require("move", R"(a share such as "5%", or a distance)")),
            read("window_ms"), read("duration_ms")};
}

Hours read_hours(const Node& node) {
    constexpr std::array<Text, 6> keys{"open",      "close",           "days",
                                       "time_zone", "opening_auction", "closing_auction"};
    if (node.one_or_more().size() > max_spans) {
        node.refuse_value("a list of at most 100");
    }
    Hours hours;
    for (const Node& table : node.one_or_more()) {
        table.allow_only(keys);
        hours.spans.push_back({read_clock_time(table, "open"), read_clock_time(table, "close"),
                               table.optional("days", read_days).value_or(~std::bitset<week>()),
                               read_zone(table)});
        TradingSpan& span = hours.spans.back();
        span.opening_auction = read_auction(table, "opening_auction", span.close, span.open);
        span.closing_auction = read_auction(table, "closing_auction", span.open, span.close);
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
