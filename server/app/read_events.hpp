// Reads an [[event]] of the settings: a control call, and when to make it.
#pragma once

#include "server/net/http/message.hpp"
#include "server/system/node.hpp"

namespace jxtp {

struct TimedCall {
    std::optional<Expiration> at;  // or else it comes so long after the markets began
    std::chrono::milliseconds after{};
    HttpRequest request;
    Node call;  // to blame
};

[[nodiscard]] TimedCall read_event(const Node& table);

}  // namespace jxtp
