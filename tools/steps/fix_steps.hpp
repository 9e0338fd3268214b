// Turns FIX messages into what a scenario sends and expects.
#pragma once

#include "server/system/node.hpp"
#include "tools/steps/foresight.hpp"

namespace jxtp {

class FixSteps {
public:
    FixSteps(const fix::Vocabulary& vocabulary, const Foresight& foresight)
        : vocabulary_(vocabulary), foresight_(foresight) {}

    // Each returns JSON. Times count from `now_ms`.
    [[nodiscard]] std::string logon(const fix::Message& message, bool resets) const;
    std::string sent(const fix::Message& message, Arrival arrival, std::int64_t now_ms);

    // The pattern, and whatever else the step needs. Nothing if a scenario passes the message over.
    std::optional<std::string> received(const LogEntry& entry, Arrival arrival);

private:
    [[nodiscard]] Node without(const fix::Message& message,
                               const std::function<bool(int tag)>& is_left_out) const;

    const fix::Vocabulary& vocabulary_;
    const Foresight& foresight_;
    std::map<std::pair<int, std::string>, std::string> variables_;  // by the venue's id
    std::set<std::string, std::less<>> snapshots_;                  // the ids of requests for one
};

}  // namespace jxtp
