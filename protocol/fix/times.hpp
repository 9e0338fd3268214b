// Times as FIX writes them, in UTC.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "matching/values/calendar.hpp"
#include "matching/values/reverse_text.hpp"

namespace jxtp::fix {

// "20240301".
[[nodiscard]] std::optional<std::chrono::sys_days> parse_date(std::string_view text);

// "20240301-09:30:00.250".
[[nodiscard]] std::optional<Expiration> parse_timestamp(std::string_view text);

ReverseText& put_date(ReverseText& out, Expiration time);

// With 0 to 9 decimals, of which those past the third are 0.
ReverseText& put_timestamp(ReverseText& out, Expiration time, int decimals);
void append_timestamp(std::string& out, Expiration time, int decimals);

}  // namespace jxtp::fix
