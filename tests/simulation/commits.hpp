// The state at each commit, and which of them a restart may come back to.
#pragma once

#include <deque>

#include "simulation/machine.hpp"
#include "simulation/state.hpp"

namespace jxtp::simulation {

class Commits {
public:
    explicit Commits(Sync sync) : sync_(sync) {}

    void note_attempt(State state);
    void note_acknowledged(Timestamp time);

    // The bound under `normal` holds for a writer that keeps up, so a long pause does not count.
    void note_writer_step(Duration pause);

    void note_clean_stop();
    void note_power_cut() { may_lose_tail_ = sync_ == Sync::normal; }
    [[nodiscard]] bool may_lose_tail() const { return may_lose_tail_; }

    // Returns whether a power cut may have taken back something that clients were told.
    bool check_recovered(const State& recovered);
    void check_opened(const State& opened) const;

private:
    struct Commit {
        State state;
        Duration writer_time;
        bool is_acknowledged = false;
    };

    // Of those that no power cut may take, only the last is of interest.
    void forget_safe(Duration before);

    Sync sync_;
    std::deque<Commit> commits_;
    std::vector<State> matches_;  // of the last recovery
    Duration writer_time_{};
    Timestamp told_time_;
    bool may_lose_tail_ = false;
};

}  // namespace jxtp::simulation
