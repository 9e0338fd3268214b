#include "simulation/cable.hpp"

#include <utility>

namespace jxtp::simulation {

using namespace std::chrono_literals;

Cable::Cable(Surroundings around, std::string client, const StreamPeerFactory& make_peer)
    : around_(around),
      client_(std::move(client)),
      buffer_bytes_(around_.dice.pick<std::size_t>({200, 4096, 65536})),
      next_second_(around_.machine.now() + 1s) {
    around_.record.tell(client_, "connects");
    peer_ = make_peer(*this);
}

void Cable::send(std::string_view bytes) {
    if (!bytes.empty()) {
        around_.record.tell(client_ + " >", bytes);
        to_server_.bytes += bytes;
    }
}

std::string Cable::take(Direction& direction) {
    Dice& dice = around_.dice;
    if (direction.bytes.empty() || around_.machine.now() < direction.stalled_until) {
        return "";
    }
    if (dice.one_in(around_.weather.stall)) {
        direction.stalled_until = around_.machine.now() + (dice.between(1, 1500) * 1ms);
    }
    const std::size_t size = dice.one_in(around_.weather.split)
                                 ? 1 + dice.up_to(direction.bytes.size() - 1)
                                 : direction.bytes.size();
    std::string piece = direction.bytes.substr(0, size);
    direction.bytes.erase(0, size);
    return piece;
}

std::string Cable::receive() {
    return is_closed() ? std::exchange(to_client_.bytes, {}) : take(to_client_);
}

void Cable::serve() {
    if (has_hung_up_) {
        to_client_.bytes.clear();
    }
    if (is_broken_) {
        close();
    } else if (is_finishing_ && backlog() == 0 && around_.dice.one_in(2)) {
        peer_.reset();
    }
    // Each call may finish it.
    const auto is_serving = [this] { return peer_ && !is_finishing_; };
    const SteadyTime now = around_.machine.now();
    if (is_serving() && backlog() == 0 && std::exchange(has_had_backlog_, false)) {
        peer_->on_backlog_cleared();
    }
    if (is_serving() && alarm_ <= now) {
        alarm_ = SteadyTime::max();
        peer_->on_wake();
    }
    if (is_serving() && next_second_ <= now) {
        next_second_ = now + 1s;
        peer_->on_second();
    }
    if (is_serving()) {
        grant_turn();
    }
}

void Cable::grant_turn() {
    if (wanted_turn_ == Turn::at_once) {
        wanted_turn_.reset();
        peer_->on_input({});
    } else if (wanted_turn_ && has_hung_up_ && to_server_.bytes.empty()) {
        wanted_turn_.reset();
        peer_->on_end_of_input();
    } else if (const std::string piece = wanted_turn_ ? take(to_server_) : ""; !piece.empty()) {
        wanted_turn_.reset();
        peer_->on_input(piece);
    }
}

void Cable::close() {
    if (peer_) {
        around_.record.tell(client_, "is cut off");
        const std::size_t sent = to_client_.bytes.size() - backlog();
        to_client_.bytes.resize(around_.dice.one_in(3) ? around_.dice.up_to(sent) : sent);
        peer_.reset();
    }
}

bool Cable::is_idle() const {
    return is_closed() || (to_server_.bytes.empty() && to_client_.bytes.empty() && !is_broken_ &&
                           !has_hung_up_ && !is_finishing_ && wanted_turn_ != Turn::at_once);
}

void Cable::write(std::string_view bytes) {
    if (!around_.disk.is_frozen() && !bytes.empty()) {
        around_.record.tell(client_ + " <", bytes);
        to_client_.bytes += bytes;
        has_had_backlog_ = has_had_backlog_ || backlog() > 0;
    }
}

std::size_t Cable::backlog() const {
    return to_client_.bytes.size() - std::min(to_client_.bytes.size(), buffer_bytes_);
}

void Cable::become_websocket(const std::string& /*key*/, PeerFactory /*make_peer*/) {
    fail("{} has not asked for a WebSocket", client_);
}

}  // namespace jxtp::simulation
