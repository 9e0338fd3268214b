// Reads a FIX session's hours, as QuickFIX and its ports write them.
#pragma once

#include "server/app/ini.hpp"
#include "server/fix/schedule.hpp"

namespace jxtp {

// Of the keys <from>Time, <to>Time, <from>Day and <to>Day. One that is missing is the session's
// own.
[[nodiscard]] std::optional<Schedule> read_schedule(IniSection& section, const std::string& from,
                                                    const std::string& to);

}  // namespace jxtp
