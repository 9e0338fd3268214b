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
    ServerAddress server;  // port 0, and no other port either: private servers
    std::optional<std::string> host;
    std::uint16_t http_port = 0;
    std::uint16_t fix_port = 0;
    std::string fix_target;
    std::string api_token;
    std::optional<std::string> account;
    std::optional<std::string> secret;
    std::vector<std::string> logins;  // ACCOUNT=SECRET
    std::vector<std::string> dictionaries;
    std::string config;  // for a scenario that names no file
    std::string junit;

    [[nodiscard]] bool is_private() const {
        return server.port == 0 && http_port == 0 && fix_port == 0;
    }
};

ExitStatus run_check(const CheckOptions& options);

}  // namespace jxtp
