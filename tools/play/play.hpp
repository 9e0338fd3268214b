// `jxtp play`: is the venue of a logged conversation, for a live client.
#pragma once

#include "tools/common/exit_status.hpp"
#include "tools/logs/survey.hpp"

namespace jxtp {

struct PlayOptions {
    std::string file;
    SessionChoice choice;
    std::vector<std::string> dictionaries;
    std::vector<std::string> ignored;
    bool keeps_timing = false;
    bool keeps_times = false;

    // Of the ports that are not given, only that of the log's protocol is opened.
    std::string bind = "127.0.0.1";
    std::array<std::optional<std::uint16_t>, protocol_names.size()> ports;
    std::array<std::uint16_t, protocol_names.size()> usual_ports{};
    std::optional<std::uint16_t> http_port;
    bool any_port = false;
    std::string ready_file;
};

ExitStatus run_play(const PlayOptions& options);

}  // namespace jxtp
