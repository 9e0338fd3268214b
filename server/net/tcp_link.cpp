#include "server/net/tcp_link.hpp"

#include <fmt/core.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>

#include <boost/asio/post.hpp>

#include "server/log.hpp"
#include "server/net/address.hpp"

namespace jxtp {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

// An idle connection stays small. The largest read bounds one client's share of a batch.
constexpr std::size_t first_read_bytes = 2048;
constexpr std::size_t max_read_bytes = 16384;

}  // namespace

TcpLink::TcpLink(tcp::socket socket, LinkLimits limits, std::set<TcpLink*>& all)
    : socket_(std::move(socket)),
      timer_(socket_.get_executor()),
      limits_(limits),
      all_(all),
      input_(first_read_bytes) {
    all_.insert(this);
}

void TcpLink::start(const PeerFactory& make_peer) {
    error_code error;
    const tcp::endpoint remote = socket_.remote_endpoint(error);
    if (error || socket_.set_option(tcp::no_delay(true), error) ||
        socket_.non_blocking(true, error)) {
        return;  // the client has gone already
    }
    remote_address_ = host_and_port(remote.address().to_string(), remote.port());
    log(LogLevel::debug, remote_address_ + " connected");
    peer_ = make_peer(*this);
    await_second();
}

void TcpLink::request_turn(Turn turn) {
    wanted_turn_ = turn;
    grant_turn();
}

void TcpLink::grant_turn() {
    if (!wanted_turn_ || backlog() >= limits_.pause_bytes || is_finishing_ || !socket_.is_open()) {
        return;
    }
    if (std::exchange(wanted_turn_, std::nullopt) == Turn::with_new_bytes) {
        read();
        return;
    }
    asio::post(socket_.get_executor(), [self = shared_from_this()] {
        if (self->socket_.is_open() && !self->is_finishing_) {
            self->peer_->on_input({});
        }
    });
}

void TcpLink::read() {
    is_reading_ = true;
    socket_.async_read_some(asio::buffer(input_),
                            [self = shared_from_this()](error_code error, std::size_t size) {
                                self->on_read(error, size);
                            });
}

void TcpLink::on_read(error_code error, std::size_t size) {
    is_reading_ = false;
    has_input_ended_ = error == asio::error::eof;
    if (!socket_.is_open() || (error && !has_input_ended_)) {
        close(error.message());
    } else if (is_finishing_) {
        wind_down();
    } else if (has_input_ended_) {
        peer_->on_end_of_input();
    } else {
        peer_->on_input({input_.data(), size});
        if (size == input_.size() && size < max_read_bytes) {
            input_.resize(2 * size);
        }
    }
}

void TcpLink::write(std::string_view bytes) {
    written_ += bytes.size();
    const bool was_idle = backlog() == 0;
    if (was_idle && !bytes.empty()) {
        bytes.remove_prefix(write_some(bytes));
    }
    if (bytes.empty() || !socket_.is_open()) {
        return;
    }
    if (backlog() + bytes.size() > limits_.max_backlog_bytes) {
        log(LogLevel::warning, fmt::format("closing {}, which has left {} MiB of messages unread",
                                           remote_address_, limits_.max_backlog_bytes >> 20U));
        close("too much unread");
        return;
    }
    unsent_ += bytes;
    if (was_idle) {
        await_writable();
    }
}

std::size_t TcpLink::write_some(std::string_view bytes) {
    error_code error;
    const std::size_t size = socket_.write_some(asio::buffer(bytes.data(), bytes.size()), error);
    if (error && error != asio::error::would_block) {
        close(error.message());
    }
    return size;
}

void TcpLink::await_writable() {
    socket_.async_wait(tcp::socket::wait_write, [self = shared_from_this()](error_code error) {
        error ? self->close(error.message()) : self->on_writable();
    });
}

void TcpLink::on_writable() {
    sent_ += write_some(std::string_view(unsent_).substr(sent_));
    if (!socket_.is_open()) {
        return;
    }
    if (sent_ > backlog()) {
        unsent_ = unsent_.substr(std::exchange(sent_, 0));
        unsent_.shrink_to_fit();
    }
    grant_turn();
    if (backlog() > 0) {
        await_writable();
    } else if (is_finishing_) {
        wind_down();
    } else {
        peer_->on_backlog_cleared();
    }
}

void TcpLink::await_second() {
    // Counted from the last deadline so that beats do not drift, and never made up for later.
    constexpr std::chrono::seconds second{1};
    const auto now = asio::steady_timer::clock_type::now();
    timer_.expires_at(timer_.expiry() + second > now ? timer_.expiry() + second : now + second);
    timer_.async_wait([self = shared_from_this()](error_code error) {
        if (error || !self->socket_.is_open()) {
            return;
        }
        self->await_second();
        if (!self->is_finishing_) {
            self->peer_->on_second();
        }
        if (self->is_finishing_ || self->backlog() >= self->limits_.pause_bytes) {
            self->check_for_stall();
        }
    });
}

std::size_t TcpLink::undelivered() {
    int queued = 0;
    if (!socket_.is_open() || ioctl(socket_.native_handle(), SIOCOUTQ, &queued) != 0) {
        return 0;
    }
    return backlog() + static_cast<std::size_t>(queued);
}

// The socket becomes writable only after megabytes, too seldom to tell slow from stopped.
void TcpLink::check_for_stall() {
    const std::size_t waiting = undelivered();
    const bool has_moved = std::exchange(delivered_, written_ - waiting) != written_ - waiting;
    stalled_seconds_ = has_moved ? 0 : stalled_seconds_ + 1;
    if (stalled_seconds_ >= limits_.stall_seconds) {
        if (waiting > 0) {
            log(LogLevel::warning,
                fmt::format("closing {}, which has read none of {} waiting bytes for {} seconds",
                            remote_address_, waiting, stalled_seconds_));
        }
        close("stalled");
    }
}

void TcpLink::finish() {
    is_finishing_ = true;
    wind_down();
}

// Closing a socket with unread input resets it, which can destroy the last replies on their way.
// So we close our direction, and discard input until the client closes its own.
void TcpLink::wind_down() {
    if (backlog() == 0) {
        error_code error;
        if (has_input_ended_ || socket_.shutdown(tcp::socket::shutdown_send, error)) {
            close("done");
        }
    }
    if (socket_.is_open() && !has_input_ended_ && !is_reading_) {
        read();
    }
}

void TcpLink::close(std::string_view reason) {
    if (socket_.is_open()) {
        log(LogLevel::debug, fmt::format("{} closed: {}", remote_address_, reason));
        error_code error;
        if (socket_.close(error)) {
            log(LogLevel::warning, fmt::format("closing {}: {}", remote_address_, error.message()));
        }
        timer_.cancel();
    }
}

}  // namespace jxtp
