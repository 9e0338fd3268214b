// One connection's share of the server's time: a turn at each batch, which ends before it holds up
// the others.
#pragma once

#include <functional>
#include <optional>

#include "server/net/link.hpp"
#include "server/system/machine.hpp"

namespace jxtp {

// What a slice of a long answer says of the rest.
enum class Rest : std::uint8_t {
    none,
    more,
    not_yet,  // it waits for the database, so the turn ends
};

class Turns {
public:
    Turns(Link& link, const Machine& machine) : link_(link), machine_(machine) {}

    void begin();

    // Does the next slice, or else calls `serve_one`, which returns whether there was a message.
    void step(const auto& serve_one) {
        if (next_slice_) {
            do_slice();
        } else {
            has_work_ = serve_one();
            unfinished_seconds_ = has_work_ ? 0 : unfinished_seconds_;
        }
        ++steps_;
    }

    // `output_bytes` is what waits for the commit.
    [[nodiscard]] bool may_go_on(std::size_t output_bytes) const;
    void end(std::size_t output_bytes);

    // The next turn is not asked for until resume().
    void park();
    void resume();
    [[nodiscard]] bool is_parked() const { return is_parked_; }

    // For after the commit.
    void ask_for_next();

    // `slice` is called now, and then until nothing is left. The client's next message waits.
    void answer_in_slices(std::function<Rest()> slice);
    [[nodiscard]] bool is_answering() const { return next_slice_ != nullptr; }

    // Returns whether another could follow at once.
    bool do_slice();

    // When the input being served came.
    [[nodiscard]] SteadyTime arrival() const { return arrival_; }

    // To be called every second. Returns for how many the client has left a message unfinished.
    int count_unfinished(bool is_within_message);

private:
    Link& link_;
    const Machine& machine_;
    std::optional<Turn> next_turn_ = Turn::with_new_bytes;
    std::function<Rest()> next_slice_;
    SteadyTime arrival_;
    SteadyTime began_;
    int steps_ = 0;
    int unfinished_seconds_ = 0;
    bool has_work_ = false;
    bool is_waiting_ = false;
    bool is_parked_ = false;
};

}  // namespace jxtp
