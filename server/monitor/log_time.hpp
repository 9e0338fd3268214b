// When a message in a log was seen.
#pragma once

#include "protocol/logs/log_scanner.hpp"

namespace jxtp {

// By its line's prefix if it can be, since the log's own clock saw both directions, where each
// sender's may be off.
[[nodiscard]] std::optional<Timestamp> time_of(const LogEntry& entry);

}  // namespace jxtp
