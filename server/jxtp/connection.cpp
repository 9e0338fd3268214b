#include "server/jxtp/connection.hpp"

#include "protocol/jxtp/auth.hpp"
#include "server/clock.hpp"
#include "server/jxtp/gateway.hpp"

namespace jxtp {
namespace {

// Small requests can be slow, or have long answers. Past either of these, the client's other
// requests wait for the next batch, so that everybody else is served meanwhile.
constexpr std::chrono::milliseconds turn_time{5};
constexpr std::size_t turn_output_bytes = std::size_t{1} << 20U;

constexpr std::size_t behind_bytes = std::size_t{256} * 1024;

}  // namespace

JxtpConnection::JxtpConnection(JxtpGateway& gateway, Link& link, SessionOptions options,
                               Timestamp now)
    : gateway_(gateway), link_(link), session_(options, new_challenge(), now) {
    await_commit();
}

JxtpConnection::~JxtpConnection() {
    gateway_.remove(*this);
}

void JxtpConnection::on_input(std::string_view bytes) {
    session_.receive(bytes);
    serve();
}

// Input is only read once all that came before is served, so at most a fragment is left.
void JxtpConnection::on_end_of_input() {
    session_.end_input();
    serve();
    is_closing_ = true;
}

void JxtpConnection::on_second() {
    send(Encoder().beat(), real_time());
}

void JxtpConnection::serve() {
    await_commit();
    next_turn_ = Turn::at_once;
    const auto deadline = std::chrono::steady_clock::now() + turn_time;
    for (bool has_room = true; has_room;) {
        const std::optional<Incoming> incoming = session_.next(gateway_.advance_time());
        if (!incoming) {
            next_turn_ = Turn::with_new_bytes;
            break;
        }
        gateway_.handle(*this, *incoming);
        has_room = session_.output().size() < turn_output_bytes &&
                   std::chrono::steady_clock::now() < deadline;
    }
    is_closing_ = is_closing_ || session_.is_over();
}

void JxtpConnection::send(Body body, Timestamp time, std::optional<std::int64_t> reply_to) {
    if (!is_closed_) {
        session_.send(body, time, reply_to);
        await_commit();
    }
}

bool JxtpConnection::is_behind() const {
    return session_.output().size() + link_.backlog() > behind_bytes;
}

void JxtpConnection::await_commit() {
    if (!std::exchange(is_awaiting_commit_, true)) {
        gateway_.release_after_commit(*this);
    }
}

void JxtpConnection::release() {
    if (!is_closed_) {
        flush();
        gateway_.send_missed_quotes(*this);
        flush();
        if (is_closing_) {
            is_closed_ = true;
            link_.finish();
        } else if (next_turn_) {
            link_.request_turn(*next_turn_);
            next_turn_.reset();
        }
    }
    is_awaiting_commit_ = false;
}

void JxtpConnection::flush() {
    link_.write(session_.output());
    session_.clear_output();
}

void JxtpConnection::abandon(const Refusal& failure, Timestamp now) {
    session_.retract_output();
    send(Encoder().reject(failure), now);
    is_closing_ = true;
}

}  // namespace jxtp
