// What the proxy prints of the traffic, and what it writes to its log. Neither holds a secret.
#pragma once

#include <fstream>

#include "protocol/logs/log_scanner.hpp"
#include "server/session/rules/rule.hpp"
#include "server/session/traffic.hpp"
#include "tools/proxy/proxy.hpp"

namespace jxtp {

class Transcript {
public:
    // Throws if the log cannot be opened.
    Transcript(const ProxyOptions& options, const fix::Vocabulary& vocabulary);

    // `text` is JXTP, tag=value or junk, with its secrets masked.
    void add(std::int64_t session, Direction direction, std::string_view text, const Rule* fault);

    // Printed even if the traffic is not.
    void add_event(std::int64_t session, std::string_view kind, std::string_view text);

    void flush();

private:
    const ProxyOptions& options_;
    const fix::Vocabulary& vocabulary_;
    std::string out_;
    std::ofstream log_;
    JsonParser parser_;
    LogEntry entry_;
};

}  // namespace jxtp
