// The whole exchange: database, sequencer, gateway and sockets, put together.
#pragma once

#include <cstdint>
#include <memory>

#include "server/jxtp/gateway.hpp"
#include "server/net/event_loop.hpp"
#include "server/sequencer.hpp"

namespace jxtp {

class Server {
public:
    // Clients can connect once this returns. Throws with one line if they cannot.
    explicit Server(const Settings& settings);
    ~Server();

    [[nodiscard]] std::uint16_t jxtp_port() const { return jxtp_port_; }

    // Serves until SIGINT or SIGTERM. Returns false if storage failed on the way.
    bool run();

private:
    // The port comes first, so that a busy one leaves no new database behind.
    std::unique_ptr<EventLoop> loop_;
    std::uint16_t jxtp_port_;
    Sequencer sequencer_;
    JxtpGateway gateway_;
};

}  // namespace jxtp
