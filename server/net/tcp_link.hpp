// A link over a TCP socket.
#pragma once

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <optional>
#include <set>
#include <vector>

#include "server/net/link.hpp"

namespace jxtp {

// Its pending operations own it. The timer is always among them, so it outlives any call to it.
class TcpLink final : public Link, public std::enable_shared_from_this<TcpLink> {
public:
    // It is in `all` for as long as it lives.
    TcpLink(boost::asio::ip::tcp::socket socket, LinkLimits limits, std::set<TcpLink*>& all);
    ~TcpLink() override { all_.erase(this); }

    void start(const PeerFactory& make_peer);

    // The backlog, and what the system holds that the other end has not received.
    [[nodiscard]] std::size_t undelivered();

    void write(std::string_view bytes) override;
    [[nodiscard]] std::size_t backlog() const override { return unsent_.size() - sent_; }
    void request_turn(Turn turn) override;
    void finish() override;
    [[nodiscard]] const std::string& remote_address() const override { return remote_address_; }

private:
    void grant_turn();
    void read();
    void on_read(boost::system::error_code error, std::size_t size);
    std::size_t write_some(std::string_view bytes);
    void await_writable();
    void on_writable();
    void await_second();
    void check_for_stall();
    void wind_down();
    void close(std::string_view reason);

    boost::asio::ip::tcp::socket socket_;
    boost::asio::steady_timer timer_;
    LinkLimits limits_;
    std::set<TcpLink*>& all_;
    std::string remote_address_;
    std::vector<char> input_;
    std::string unsent_;
    std::size_t sent_ = 0;  // of unsent_, which is compacted only now and then
    std::optional<Turn> wanted_turn_;
    bool is_reading_ = false;
    bool has_input_ended_ = false;
    bool is_finishing_ = false;
    std::size_t written_ = 0;    // in all
    std::size_t delivered_ = 0;  // in all, when last checked
    int stalled_seconds_ = 0;
    std::unique_ptr<Peer> peer_;
};

}  // namespace jxtp
