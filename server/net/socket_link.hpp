// What every link over a socket has: its peer, its timers, turns, and a watch on a stalled reader.
#pragma once

#include <boost/asio/steady_timer.hpp>
#include <optional>
#include <set>

#include "server/net/channel/channel.hpp"
#include "server/net/link.hpp"

namespace jxtp {

class SocketLink;

// All the links of one event loop.
struct Links {
    LinkLimits limits;
    std::set<SocketLink*> all{};
    std::size_t backlog_bytes = 0;  // of them all
    bool is_stopped = false;
};

// Its pending operations own it. A timer is always among them, so it outlives any call to it.
class SocketLink : public virtual Link, public std::enable_shared_from_this<SocketLink> {
public:
    SocketLink(const SocketLink&) = delete;
    SocketLink& operator=(const SocketLink&) = delete;
    ~SocketLink() override;

    // The backlog, and what the system holds that the other end has not received.
    [[nodiscard]] std::size_t undelivered();

    void request_turn(Turn turn) final;
    void wake_at(std::chrono::steady_clock::time_point time) final;
    void finish() final;
    [[nodiscard]] const std::string& remote_address() const final { return remote_address_; }

protected:
    SocketLink(const Channel::executor_type& executor, Links& links, std::string remote_address);

    virtual Channel& channel() = 0;
    virtual void read() = 0;
    virtual void on_second() {}

    // Called once the link is finishing, and again whenever that makes progress.
    virtual void wind_down() = 0;

    void begin(std::unique_ptr<Peer> peer);

    // Whether the backlog may grow by so much. If not, the link is closed.
    bool admit(std::size_t bytes);

    // To be called when some of the backlog has gone.
    void on_progress();

    void close(std::string_view reason);
    void cancel_timers();

    [[nodiscard]] Links& links() const { return links_; }
    [[nodiscard]] Peer& peer() const { return *peer_; }
    [[nodiscard]] bool is_finishing() const { return is_finishing_; }
    [[nodiscard]] bool is_open() { return channel().next_layer().is_open(); }

private:
    void grant_turn();
    void await_second();
    void check_for_stall();
    void count_backlog(std::size_t bytes);

    boost::asio::steady_timer second_;
    boost::asio::steady_timer alarm_;
    Links& links_;
    std::string remote_address_;
    std::optional<Turn> wanted_turn_;
    bool is_alarm_set_ = false;
    bool is_finishing_ = false;
    std::size_t counted_ = 0;    // its share of the links' backlog
    std::size_t delivered_ = 0;  // in all, when last checked
    int stalled_seconds_ = 0;
    std::unique_ptr<Peer> peer_;
};

}  // namespace jxtp
