#include "server/net/listener.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include "server/net/channel/address.hpp"
#include "server/net/tcp_link.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

// File descriptors that are left for the server's own files, then for saying no politely, and
// then for the control API, through which somebody can find and drop the culprit.
constexpr std::int64_t files_for_storage = 6;
constexpr std::int64_t files_for_refusals = files_for_storage + 6;
constexpr std::int64_t files_for_control = files_for_refusals + 4;

constexpr std::chrono::seconds refusal_time{1};

std::int64_t max_open_files() {
    rlimit limit{};
    return getrlimit(RLIMIT_NOFILE, &limit) == 0
               ? static_cast<std::int64_t>(std::min<rlim_t>(limit.rlim_cur, INT32_MAX))
               : INT32_MAX;
}

}  // namespace

// A connection that has no link yet: it is shaking hands, or being turned away.
struct Listener::Arrival : std::enable_shared_from_this<Arrival> {
    Arrival(Channel accepted, std::string from, std::string why_not)
        : channel(std::move(accepted)), address(std::move(from)), refusal(std::move(why_not)) {}

    void close_after(std::chrono::seconds time) {
        deadline.expires_after(time);
        deadline.async_wait([weak = weak_from_this()](error_code error) {
            if (const auto self = weak.lock(); self && !error) {
                self->channel.next_layer() = tcp::socket(self->channel.get_executor());
            }
        });
    }

    // A close with unread input is a reset, which could overtake the refusal.
    // NOLINTBEGIN(misc-no-recursion): a completion handler runs from the event loop
    void discard_input() {
        channel.async_read_some(asio::buffer(input),
                                [self = shared_from_this()](error_code error, std::size_t) {
                                    if (!error) {
                                        self->discard_input();
                                    }
                                });
    }
    // NOLINTEND(misc-no-recursion)

    Channel channel;
    asio::steady_timer deadline{channel.get_executor()};
    std::string address;
    std::string refusal;  // empty if there is room for it
    std::array<char, 1024> input{};
    bool may_linger = true;
};

Listener::Listener(const Channel::executor_type& executor, const tcp::endpoint& endpoint,
                   Links& links, StreamPeerFactory make_peer, ListenOptions options)
    : acceptor_(executor, endpoint),
      pause_(executor),
      links_(links),
      make_peer_(std::move(make_peer)),
      options_(std::move(options)) {
    accept();
}

void Listener::accept() {
    acceptor_.async_accept([this](error_code error, tcp::socket socket) {
        if (!error) {
            is_failing_ = false;
            receive(std::move(socket));
            accept();
            return;
        }
        // Usually file descriptors have run out, and trying again at once would spin.
        if (!std::exchange(is_failing_, true)) {
            log(LogLevel::warning, "cannot accept connections for now: " + error.message());
        }
        pause_.expires_after(std::chrono::milliseconds(100));
        pause_.async_wait([this](error_code /*error*/) { accept(); });
    });
}

std::string Listener::lack_of_room(std::int64_t spare_files) const {
    const std::size_t limit = links_.limits.max_connections;
    if (std::cmp_greater(seats_.use_count(), limit)) {
        return fmt::format("this port has {} connections, which is the limit (max_connections)",
                           limit);
    }
    if (spare_files < (options_.is_for_control ? files_for_refusals : files_for_control)) {
        return fmt::format("the server is at its limit of {} open files (ulimit -n)",
                           max_open_files());
    }
    return {};
}

void Listener::receive(tcp::socket socket) {
    error_code error;
    const tcp::endpoint remote = socket.remote_endpoint(error);
    if (error || links_.is_stopped) {
        return;
    }
    // The system gives out the lowest free number, so all below it are in use.
    const std::int64_t spare_files = max_open_files() - socket.native_handle() - 1;
    const std::string refusal = lack_of_room(spare_files);
    const auto arrival = std::make_shared<Arrival>(
        Channel(std::move(socket), refusal.empty() ? seats_ : nullptr),
        host_and_port(remote.address().to_string(), remote.port()), refusal);
    arrival->may_linger = spare_files >= files_for_storage;
    if (!refusal.empty()) {
        log(LogLevel::warning, fmt::format("refusing {}: {}", arrival->address, refusal));
    }
    if (!options_.tls) {
        let_in_or_refuse(arrival);
    } else if (arrival->may_linger) {
        const std::chrono::seconds patience(links_.limits.logon_seconds);
        arrival->channel.accept_tls(*options_.tls);
        arrival->close_after(refusal.empty() ? patience : refusal_time);
        arrival->channel.async_shake_hands([this, arrival](error_code failure, std::size_t) {
            if (!failure) {
                let_in_or_refuse(arrival);
            } else if (failure != asio::error::eof) {  // that is a probe of the port
                log(LogLevel::warning,
                    fmt::format("closing {}, which failed this port's TLS handshake: {}",
                                arrival->address,
                                failure == asio::error::operation_aborted
                                    ? "it took too long, or does not use TLS"
                                    : arrival->channel.explain(failure)));
            }
        });
    }
}

void Listener::let_in_or_refuse(const std::shared_ptr<Arrival>& arrival) {
    if (links_.is_stopped) {
        return;
    }
    if (arrival->refusal.empty()) {
        start_tcp_link(std::move(arrival->channel), arrival->address, links_, make_peer_);
        return;
    }
    error_code error;
    arrival->channel.write_some(options_.refusal ? options_.refusal(arrival->refusal) : "", error);
    if (!error && !arrival->channel.end_output() && arrival->may_linger) {
        arrival->close_after(refusal_time);
        arrival->discard_input();
    }
}

}  // namespace jxtp
