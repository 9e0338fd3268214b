#include "server/net/event_loop.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/system_timer.hpp>
#include <list>

#include "server/net/channel/address.hpp"
#include "server/net/listener.hpp"
#include "server/net/tcp_link.hpp"

namespace jxtp {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

// Bounds how long a reply waits for its commit while others keep the loop busy.
constexpr int max_handlers_per_batch = 256;

constexpr std::chrono::seconds wind_down_time{2};

}  // namespace

void claim_file_descriptors() {
    if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

struct EventLoop::Parts {
    Links links;  // ahead of `io`, whose end destroys them
    asio::io_context io{1};
    asio::signal_set signals{io, SIGINT, SIGTERM};
    asio::system_timer alarm{io};
    std::optional<Timestamp> alarm_deadline;
    std::list<Listener> listeners;

    void set_alarm(Timestamp deadline) {
        alarm.expires_at(deadline);
        alarm_deadline = deadline;
        alarm.async_wait([this](error_code error) {
            if (!error) {
                alarm_deadline.reset();
            }
        });
    }
};

EventLoop::EventLoop(LinkLimits limits) : parts_(std::make_unique<Parts>()) {
    parts_->links.limits = limits;
    claim_file_descriptors();
    parts_->signals.async_wait(
        [this](error_code /*error*/, int /*signal*/) { parts_->links.is_stopped = true; });
}

EventLoop::~EventLoop() = default;

std::uint16_t EventLoop::listen(const std::string& address, std::uint16_t port,
                                StreamPeerFactory make_peer, ListenOptions options) {
    const std::string other_port(options.other_port);
    try {
        const tcp::endpoint endpoint(asio::ip::make_address(address), port);
        return parts_->listeners
            .emplace_back(parts_->io.get_executor(), endpoint, parts_->links, std::move(make_peer),
                          std::move(options))
            .port();
    } catch (const boost::system::system_error& error) {
        const bool is_busy = error.code() == asio::error::address_in_use;
        throw std::runtime_error(fmt::format(
            "cannot listen on {}: {}", host_and_port(address, port),
            is_busy ? "the port is already in use; stop what holds it, or pass " + other_port
                    : error.code().message()));
    }
}

void EventLoop::connect(const std::string& host, std::uint16_t port, StreamPeerFactory make_peer,
                        std::function<void(const std::string&)> on_failure) {
    struct Attempt {
        tcp::resolver resolver;
        tcp::socket socket;
        StreamPeerFactory make_peer;
        std::function<void(const std::string&)> on_failure;
    };
    const auto attempt =
        std::make_shared<Attempt>(Attempt{tcp::resolver(parts_->io), tcp::socket(parts_->io),
                                          std::move(make_peer), std::move(on_failure)});
    const auto on_connected = [attempt, &links = parts_->links](error_code error,
                                                                const tcp::endpoint& remote) {
        if (error || links.is_stopped) {
            attempt->on_failure(error ? error.message() : "we are stopping");
        } else {
            start_tcp_link(Channel(std::move(attempt->socket)),
                           host_and_port(remote.address().to_string(), remote.port()), links,
                           attempt->make_peer);
        }
    };
    attempt->resolver.async_resolve(
        host, std::to_string(port), tcp::resolver::numeric_service,
        [attempt, on_connected](error_code error, const tcp::resolver::results_type& addresses) {
            if (error) {
                attempt->on_failure(error.message());
            } else {
                asio::async_connect(attempt->socket, addresses, on_connected);
            }
        });
}

void EventLoop::run_batch(std::optional<Timestamp> deadline) {
    // An alarm that is too early only causes an empty batch, so it is left as it is.
    if (deadline && *deadline < parts_->alarm_deadline.value_or(Timestamp::max())) {
        parts_->set_alarm(*deadline);
    }
    parts_->io.run_one();
    for (int handled = 1; handled < max_handlers_per_batch && parts_->io.poll_one() > 0;) {
        ++handled;
    }
}

void EventLoop::wind_down() {
    for (SocketLink* link : parts_->links.all) {
        link->finish();
    }
    const auto deadline = std::chrono::steady_clock::now() + wind_down_time;
    const auto is_delivering = [](SocketLink* link) { return link->undelivered() > 0; };
    while (std::ranges::any_of(parts_->links.all, is_delivering) &&
           std::chrono::steady_clock::now() < deadline) {
        parts_->io.run_for(std::chrono::milliseconds(2));
    }
}

bool EventLoop::is_stopped() const {
    return parts_->links.is_stopped;
}

}  // namespace jxtp
