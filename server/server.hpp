// The whole exchange: database, sequencer, gateway and sockets, put together.
#pragma once

#include <cstdint>

#include "server/jxtp/gateway.hpp"
#include "server/net/event_loop.hpp"
#include "server/sequencer.hpp"

namespace jxtp {

class Server {
public:
    // Clients can connect once this returns. Throws with one line if they cannot.
    explicit Server(const Settings& settings);

    [[nodiscard]] std::uint16_t jxtp_port() const { return jxtp_port_; }

    // Serves until SIGINT or SIGTERM. Returns false if storage failed on the way.
    bool run();

private:
    Sequencer sequencer_;
    JxtpGateway gateway_;
    EventLoop loop_;
    std::uint16_t jxtp_port_;
};

}  // namespace jxtp
