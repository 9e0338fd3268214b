#include "server/session/turns.hpp"

#include <utility>

namespace jxtp {
namespace {

// Past any of these, the client's other requests wait for the next batch. The time only matters
// where small requests are slow.
constexpr int turn_steps = 1024;
constexpr std::size_t turn_output_bytes = std::size_t{1} << 20U;
constexpr std::chrono::milliseconds turn_time{5};

}  // namespace

void Turns::begin() {
    began_ = machine_.steady_time();
    if (!std::exchange(has_work_, true)) {
        arrival_ = began_;
    }
    steps_ = 0;
    is_waiting_ = false;
}

bool Turns::may_go_on(std::size_t output_bytes) const {
    return has_work_ && !is_waiting_ && steps_ < turn_steps && output_bytes < turn_output_bytes &&
           machine_.steady_time() < began_ + turn_time;
}

void Turns::end(std::size_t output_bytes) {
    next_turn_ = has_work_ ? Turn::at_once : Turn::with_new_bytes;
    // A frame is one message, so waiting for each commit would give every batch just one.
    if (link_.has_frames() && !has_work_ && output_bytes < turn_output_bytes) {
        ask_for_next();
    }
}

void Turns::park() {
    is_parked_ = true;
    next_turn_.reset();
}

void Turns::resume() {
    if (std::exchange(is_parked_, false)) {
        next_turn_ = Turn::at_once;
    }
}

void Turns::ask_for_next() {
    if (const std::optional<Turn> turn = std::exchange(next_turn_, std::nullopt)) {
        link_.request_turn(*turn);
    }
}

void Turns::answer_in_slices(std::function<Rest()> slice) {
    next_slice_ = std::move(slice);
    do_slice();
}

bool Turns::do_slice() {
    const Rest rest = next_slice_();
    if (rest == Rest::none) {
        next_slice_ = nullptr;
    }
    is_waiting_ = rest == Rest::not_yet;
    return rest == Rest::more;
}

int Turns::count_unfinished(bool is_within_message) {
    // With a backlog, it may be the server that is not reading.
    const bool is_late = is_within_message && !has_work_ && link_.backlog() == 0;
    unfinished_seconds_ = is_late ? unfinished_seconds_ + 1 : 0;
    return unfinished_seconds_;
}

}  // namespace jxtp
