// One connection: a link for the server, and a socket for a client. It splits, stalls and breaks.
#pragma once

#include <optional>

#include "server/net/link.hpp"
#include "simulation/disk.hpp"
#include "simulation/machine.hpp"

namespace jxtp::simulation {

// The odds of each mishap at each chance for it, as one in so many; 0 is never.
struct Weather {
    std::int64_t split = 0;
    std::int64_t stall = 0;
};

class Cable final : public StreamLink {
public:
    struct Surroundings {
        Dice& dice;
        Record& record;
        const SimulatedMachine& machine;
        const Disk& disk;
        const Weather& weather;
    };

    Cable(Surroundings around, std::string client, const StreamPeerFactory& make_peer);

    // The client's end. Once it is closed, one more call of receive() brings all that is left.
    void send(std::string_view bytes);
    std::string receive();
    [[nodiscard]] bool is_closed() const { return !peer_; }

    // The server reads what is on its way, and then the end. A broken one is simply gone.
    void hang_up() { has_hung_up_ = true; }
    void break_off() { is_broken_ = true; }

    // Does what the event loop would do for it now.
    void serve();

    // Ends the server's side. Bytes that were on their way may be lost.
    void close();

    [[nodiscard]] bool is_idle() const;

    void write(std::string_view bytes) override;
    [[nodiscard]] std::size_t backlog() const override;
    void request_turn(Turn turn) override { wanted_turn_ = turn; }
    void wake_at(SteadyTime time) override { alarm_ = std::min(alarm_, time); }
    [[nodiscard]] bool has_frames() const override { return false; }
    void finish() override { is_finishing_ = true; }
    [[nodiscard]] const std::string& remote_address() const override { return address_; }
    void become_websocket(const std::string& key, PeerFactory make_peer) override;
    void end_output() override { finish(); }

private:
    struct Direction {
        std::string bytes;
        SteadyTime stalled_until;
    };

    std::string take(Direction& direction);
    void grant_turn();

    Surroundings around_;
    std::string client_;
    std::string address_ = "127.0.0.1:50000";
    std::size_t buffer_bytes_;  // of output, beyond which it is a backlog
    Direction to_server_;
    Direction to_client_;
    std::optional<Turn> wanted_turn_;
    SteadyTime alarm_ = SteadyTime::max();
    SteadyTime next_second_;
    bool has_had_backlog_ = false;
    bool is_finishing_ = false;
    bool has_hung_up_ = false;
    bool is_broken_ = false;
    std::unique_ptr<Peer> peer_;
};

}  // namespace jxtp::simulation
