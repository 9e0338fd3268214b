// The server's one thread of sockets, timers and signals.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "matching/values/types.hpp"
#include "server/net/channel/tls.hpp"
#include "server/net/link.hpp"

namespace jxtp {

// Raises the process's limit as far as it may go.
void claim_file_descriptors();

struct ListenOptions {
    std::optional<TlsContext> tls{};

    // What a client is told, in the port's protocol, if there is no room for it.
    std::function<std::string(const std::string& reason)> refusal{};

    // It still takes a few connections when the other ports have used up the file descriptors.
    bool is_for_control = false;

    // The flags that get round a port that is in use.
    std::string_view other_port = "--any-port";
};

// Destroying it closes every connection and destroys its peer.
class EventLoop {
public:
    // Catches SIGINT and SIGTERM from here on, and takes all the file descriptors that it may.
    explicit EventLoop(LinkLimits limits = {});
    ~EventLoop();

    // Returns the port, which the system picks if `port` is 0. Throws with the cause if it is busy.
    std::uint16_t listen(const std::string& address, std::uint16_t port,
                         StreamPeerFactory make_peer, ListenOptions options = {});

    // Calls one of the two, from a later batch.
    void connect(const std::string& host, std::uint16_t port, StreamPeerFactory make_peer,
                 std::function<void(const std::string& cause)> on_failure);

    // Waits for something to happen, or until `deadline`, and then handles all that is ready.
    void run_batch(std::optional<Timestamp> deadline);

    [[nodiscard]] bool is_stopped() const;

    // Takes no more connections or input, and gives what was written a moment to arrive.
    void wind_down();

private:
    struct Parts;

    std::unique_ptr<Parts> parts_;
};

}  // namespace jxtp
