// Reads an [[event]] of the settings: a control call, and when to make it.
#pragma once

#include "server/net/http/message.hpp"
#include "server/system/node.hpp"

namespace jxtp {

struct TimedCall {
    std::optional<Expiration> at;  // or else it comes so long after the markets began
    std::chrono::milliseconds after{};
    HttpRequest request;
    std::string call;      // as it was written
    std::string place;     // such as "jxtp.toml:12"
    std::string saves{};   // the name of the snapshot that it takes, if it takes one
    bool rewinds = false;  // it is a reset or a restore
};

[[nodiscard]] TimedCall read_event(const Node& table);

}  // namespace jxtp
