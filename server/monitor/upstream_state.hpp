// What a proxy knows of its server. It makes no connection but for a client, so it learns only
// then.
#pragma once

#include <cstdint>
#include <set>
#include <string>

namespace jxtp {

struct UpstreamState {
    std::string address;
    std::set<std::int64_t> connections;  // the sessions that reach it now
    std::string failure;                 // of the latest attempt to connect
};

}  // namespace jxtp
