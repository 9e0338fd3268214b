// `jxtp client`: runs commands from a prompt, from standard input or from -c.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/common/exit_status.hpp"
#include "tools/library/client_socket.hpp"

namespace jxtp {

struct ShellOptions {
    ServerAddress server;
    std::optional<std::string> account;  // absent: the demo's, if the server has it
    std::optional<std::string> secret;   // absent: the account's name
    std::vector<std::string> commands;
    std::string record;  // the scenario file to write, if any
    std::int64_t timeout_seconds = 30;
    bool is_exact = false;
    bool json = false;
};

ExitStatus run_shell(const ShellOptions& options);

}  // namespace jxtp
