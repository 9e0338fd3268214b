// `jxtp decode --scenario`: the clients' side of a log, as steps for `jxtp check`.
#pragma once

#include "tools/common/exit_status.hpp"
#include "tools/logs/survey.hpp"

namespace jxtp {

ExitStatus write_scenario(const std::string& path, const SessionChoice& choice,
                          const fix::Vocabulary& vocabulary);

}  // namespace jxtp
