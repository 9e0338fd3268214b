#include "server/net/socket_link.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/asio/post.hpp>

#include "server/system/log.hpp"

namespace jxtp {

namespace asio = boost::asio;
using boost::system::error_code;

SocketLink::SocketLink(const Channel::executor_type& executor, Links& links,
                       std::string remote_address)
    : second_(executor),
      alarm_(executor),
      links_(links),
      remote_address_(std::move(remote_address)) {
    links_.all.insert(this);
}

SocketLink::~SocketLink() {
    count_backlog(0);
    links_.all.erase(this);
}

void SocketLink::begin(std::unique_ptr<Peer> peer) {
    peer_ = std::move(peer);
    await_second();
}

void SocketLink::request_turn(Turn turn) {
    wanted_turn_ = turn;
    grant_turn();
}

void SocketLink::grant_turn() {
    if (!wanted_turn_ || backlog() >= links_.limits.pause_bytes || is_finishing_ || !is_open()) {
        return;
    }
    if (std::exchange(wanted_turn_, std::nullopt) == Turn::with_new_bytes) {
        read();
        return;
    }
    asio::post(second_.get_executor(), [self = shared_from_this()] {
        if (self->is_open() && !self->is_finishing_) {
            self->peer_->on_input({});
        }
    });
}

void SocketLink::wake_at(std::chrono::steady_clock::time_point time) {
    if (!is_open() || (is_alarm_set_ && alarm_.expiry() <= time)) {
        return;
    }
    is_alarm_set_ = true;
    alarm_.expires_at(time);
    alarm_.async_wait([self = shared_from_this()](error_code error) {
        if (!error && self->is_open() && !self->is_finishing_) {
            self->is_alarm_set_ = false;
            self->peer_->on_wake();
        }
    });
}

void SocketLink::count_backlog(std::size_t bytes) {
    links_.backlog_bytes += bytes - std::exchange(counted_, bytes);
}

bool SocketLink::admit(std::size_t bytes) {
    const auto shed = [](SocketLink& link, std::string_view setting, std::size_t limit) {
        log(LogLevel::warning,
            fmt::format("closing {}, which has left {} bytes of messages unread; {} is {}",
                        link.remote_address_, link.counted_, setting, limit));
        link.close("too much unread");
    };
    const LinkLimits& limits = links_.limits;
    count_backlog(is_open() ? backlog() + bytes : 0);
    if (counted_ > limits.max_backlog_bytes) {
        shed(*this, "max_output_bytes", limits.max_backlog_bytes);
    }
    while (links_.backlog_bytes > limits.max_total_backlog_bytes) {
        shed(**std::ranges::max_element(links_.all, {}, &SocketLink::counted_),
             "max_total_output_bytes", limits.max_total_backlog_bytes);
    }
    return is_open();
}

void SocketLink::on_progress() {
    count_backlog(is_open() ? backlog() : 0);
    grant_turn();
    if (backlog() == 0) {
        is_finishing_ ? wind_down() : peer_->on_backlog_cleared();
    }
}

void SocketLink::await_second() {
    // Counted from the last deadline so that beats do not drift, and never made up for later.
    constexpr std::chrono::seconds second{1};
    const auto now = asio::steady_timer::clock_type::now();
    second_.expires_at(second_.expiry() + second > now ? second_.expiry() + second : now + second);
    second_.async_wait([self = shared_from_this()](error_code error) {
        if (error || !self->is_open()) {
            return;
        }
        self->await_second();
        if (!self->is_finishing_) {
            self->peer_->on_second();
            self->on_second();
        }
        self->check_for_stall();
    });
}

std::size_t SocketLink::undelivered() {
    return is_open() ? backlog() + channel().in_transit() : 0;
}

// The socket becomes writable only after megabytes, too seldom to tell slow from stopped.
void SocketLink::check_for_stall() {
    if (!is_open() || (!is_finishing_ && backlog() == 0)) {
        stalled_seconds_ = 0;
        return;
    }
    const std::size_t waiting = undelivered();
    const std::size_t delivered = channel().delivered();
    const bool has_moved = std::exchange(delivered_, delivered) != delivered;
    stalled_seconds_ = has_moved ? 0 : stalled_seconds_ + 1;
    if (stalled_seconds_ >= links_.limits.stall_seconds) {
        if (waiting > 0) {
            log(LogLevel::warning,
                fmt::format("closing {}, which has read none of {} waiting bytes for {} seconds",
                            remote_address_, waiting, stalled_seconds_));
        }
        close("stalled");
    }
}

void SocketLink::finish() {
    is_finishing_ = true;
    wind_down();
}

void SocketLink::close(std::string_view reason) {
    if (is_open()) {
        log(LogLevel::debug, fmt::format("{} closed: {}", remote_address_, reason));
        error_code error;
        if (channel().next_layer().close(error)) {
            log(LogLevel::warning, fmt::format("closing {}: {}", remote_address_, error.message()));
        }
    }
    count_backlog(0);
    cancel_timers();
}

void SocketLink::cancel_timers() {
    second_.cancel();
    alarm_.cancel();
}

}  // namespace jxtp
