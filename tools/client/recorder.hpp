// Writes a conversation down as a scenario for `jxtp check`, leaving out what another run changes.
#pragma once

#include <chrono>
#include <fstream>
#include <string>

#include "matching/values/json/framer.hpp"
#include "tools/steps/jxtp_steps.hpp"

namespace jxtp {

// Each call throws with the cause if the file cannot be written.
class Recorder {
public:
    // Unless it `is_exact`, it leaves out what depends on the market's prices too.
    Recorder(std::string path, const std::string& account, bool is_exact);

    void note_login(const std::string& account);
    void note_sent(const Frame& message, std::int64_t seq);
    void note_received(const Frame& message);

private:
    void write(const std::string& line);

    std::string path_;
    std::ofstream file_;
    bool is_exact_;
    JxtpSteps steps_;
    std::chrono::steady_clock::time_point last_line_;
};

}  // namespace jxtp
