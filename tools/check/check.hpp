// `jxtp check`: runs scenario files, each against a private server or all against a given one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/common/exit_status.hpp"
#include "tools/library/client_socket.hpp"

namespace jxtp {

struct CheckOptions {
    std::vector<std::string> files;
    ServerAddress server;  // port 0, and no HTTP port either: private servers
    std::uint16_t http_port = 0;
    std::string api_token;
    std::optional<std::string> account;
    std::optional<std::string> secret;
    std::string config;  // for a scenario that names none
    std::string junit;
};

ExitStatus run_check(const CheckOptions& options);

}  // namespace jxtp
