// `jxtp ticks`: shows how a file of ticks or bars is read.
#pragma once

#include "server/app/settings.hpp"
#include "tools/common/exit_status.hpp"

namespace jxtp {

struct TicksOptions {
    std::string file;
    TextByName settings;  // by the names that a replay has for them
    bool skips_bad_rows = false;
};

ExitStatus run_ticks(const TicksOptions& options);

}  // namespace jxtp
