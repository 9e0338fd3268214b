// `jxtp serve`: starts the exchange and says how to reach it.
#pragma once

#include "server/app/settings.hpp"
#include "tools/common/exit_status.hpp"

namespace jxtp {

// `program` is how the user ran us, for the command that we suggest.
ExitStatus run_serve(const TextByName& flags, const std::string& program);

}  // namespace jxtp
