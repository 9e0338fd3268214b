// The server's log, on standard error. Users' text must be made printable first.
#pragma once

#include <cstdint>
#include <string_view>

namespace jxtp {

enum class LogLevel : std::uint8_t { debug, info, warning, error, off };

void set_log_level(LogLevel lowest);
void log(LogLevel level, std::string_view line);

}  // namespace jxtp
