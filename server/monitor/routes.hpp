// The routes that an exchange and a proxy both have. Each file holds its own.
#pragma once

#include "server/monitor/call.hpp"

namespace jxtp {

[[nodiscard]] Routes console_routes();
[[nodiscard]] Routes rule_routes();
[[nodiscard]] Routes monitor_routes();
[[nodiscard]] Routes life_routes();
[[nodiscard]] Routes decode_routes();

}  // namespace jxtp
