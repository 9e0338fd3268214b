// The steps that set a scenario's server up as a log's was.
#pragma once

#include "tools/logs/survey.hpp"

namespace jxtp {

struct ServerStep {
    std::string line;
    std::int64_t start_ms;
};

// From a recording's `start` note. The clock is manual, and each account's secret is its name.
[[nodiscard]] ServerStep server_step_in(Json start);

// For any other log: a server that lets its clients in, and takes their symbols.
[[nodiscard]] std::string server_step_for(const std::vector<LoggedSession>& sessions);

// For a later `start` note, the members of the steps that leave only the settings' rules.
[[nodiscard]] std::vector<std::string> restart_in(Json start);

// The members of the step for a `call` note, with this method and path.
[[nodiscard]] std::string call_in(Json note, std::string_view call);

}  // namespace jxtp
