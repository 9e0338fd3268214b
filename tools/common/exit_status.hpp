// What every subcommand exits with.
#pragma once

#include <cstdint>

namespace jxtp {

enum class ExitStatus : std::uint8_t { success = 0, failure = 1, bad_usage = 2 };

}  // namespace jxtp
