// An exchange on its sockets.
#pragma once

#include <cstdint>
#include <memory>

#include "server/app/exchange.hpp"
#include "server/net/event_loop.hpp"

namespace jxtp {

struct Ports {
    std::uint16_t jxtp;
    std::uint16_t http;
    std::vector<std::pair<std::uint16_t, std::string>> fix;  // at least one, with its address
};

class Server {
public:
    // Clients can connect once this returns. Throws with one line if they cannot.
    explicit Server(const Settings& settings);
    ~Server();

    [[nodiscard]] const Ports& ports() const { return ports_; }
    [[nodiscard]] bool is_recording() { return exchange_.board().recorder.is_on(); }

    // Serves until SIGINT or SIGTERM. Returns false if storage failed on the way.
    bool run();

private:
    decltype(Ports::fix) listen_for_fix(const Settings& settings);

    // The ports come first, so that a busy one leaves no new database behind.
    std::unique_ptr<EventLoop> loop_;
    Ports ports_;
    Exchange exchange_;
};

}  // namespace jxtp
