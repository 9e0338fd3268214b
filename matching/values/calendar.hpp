// Times as people write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "matching/values/types.hpp"

namespace jxtp {

// Exchange time stops here, well short of where a Timestamp overflows.
constexpr Timestamp end_of_time{std::chrono::sys_days(std::chrono::year(2200) / 1 / 1)};

// Reads "2024-03-01", "2024-03-01T09:30Z" or "2024-03-01 09:30:00.25+01:00", from 1970 up to
// end_of_time. Without a zone it is UTC.
[[nodiscard]] std::optional<Timestamp> parse_iso8601(std::string_view text);

// Reads "09:30:00", with up to 12 decimals.
[[nodiscard]] std::optional<std::chrono::milliseconds> parse_time_of_day(std::string_view text);

// "2024-03-01T08:30:00.250Z".
[[nodiscard]] std::string iso8601(Timestamp time);

// The full precision has 6 or 9 decimals where 3 would lose some.
enum class Precision : std::uint8_t { milliseconds, full };
void append_iso8601(std::string& out, Timestamp time, Precision precision);

}  // namespace jxtp
