// What all of a proxy's connections share.
#pragma once

#include <list>

#include "server/net/event_loop.hpp"
#include "tools/library/client_socket.hpp"
#include "tools/proxy/edits.hpp"
#include "tools/proxy/observations.hpp"
#include "tools/proxy/renumbering.hpp"
#include "tools/proxy/transcript.hpp"

namespace jxtp {

class Mirror;

struct ProxyContext {
    const ProxyOptions& options;
    const fix::Vocabulary& vocabulary;
    EventLoop& loop;
    Switchboard& board;
    Transcript& transcript;
    Observations& seen;
    ServerAddress upstream;
    std::optional<ServerAddress> mirror;
    std::array<Edits, 2> edits;  // by direction

    std::map<std::string, Renumbering> fix_gaps{};  // by session, which outlasts a connection
    std::list<std::shared_ptr<Mirror>> mirrors{};   // each stays until its last answers are in
    std::int64_t differences = 0;
    std::int64_t messages_seen = 0;
};

}  // namespace jxtp
