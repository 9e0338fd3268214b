// Plays one scenario against a server.
#pragma once

#include <optional>

#include "server/app/settings.hpp"
#include "tools/check/scenario.hpp"
#include "tools/library/client_socket.hpp"

namespace jxtp {

struct Target {
    ServerAddress jxtp;
    ServerAddress http;
    std::string api_token;
    std::string account;  // for a scenario that opens no connection; empty for no login
    TextByName secrets;   // by account; one that is not here has its name as its secret
};

struct Failure {
    std::size_t line = 0;
    std::string summary;
    std::vector<std::string> details{};
};

// Stops at the first step that fails.
[[nodiscard]] std::optional<Failure> play(const Scenario& scenario, const Target& target);

}  // namespace jxtp
