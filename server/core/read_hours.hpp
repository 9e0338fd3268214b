// Reads trading hours, days of the week and times of day.
#pragma once

#include "server/core/hours.hpp"
#include "server/system/node.hpp"

namespace jxtp {

constexpr std::chrono::milliseconds max_auction = std::chrono::days(7);

[[nodiscard]] CircuitBreaker read_breaker(const Node& table);

// One table or a list of them.
[[nodiscard]] Hours read_hours(const Node& node);

// From Sunday. Two letters will do.
[[nodiscard]] std::optional<std::size_t> weekday_named(std::string_view name);

// "21:00" or "21:00:00".
[[nodiscard]] std::optional<std::chrono::milliseconds> parse_clock_time(std::string_view text);

}  // namespace jxtp
