// `jxtp ticks`: shows how a file of ticks, bars or an order book is read.
#pragma once

#include "server/app/settings.hpp"
#include "tools/common/exit_status.hpp"

namespace jxtp {

struct TicksOptions {
    std::string file;
    TextByName settings;  // by the names that a replay has for them
    bool skips_bad_rows = false;
    std::size_t depth = 0;  // if levels are asked for
    std::string book_file;
    std::string trades_file;
};

ExitStatus run_ticks(const TicksOptions& options);

}  // namespace jxtp
