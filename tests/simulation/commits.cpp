#include "simulation/commits.hpp"

#include "simulation/record.hpp"

namespace jxtp::simulation {
namespace {

constexpr std::chrono::milliseconds longest_pause{100};

// The documented second from a pass on, and the wait for that pass.
constexpr auto longest_tail = std::chrono::milliseconds(1020) + longest_pause;

}  // namespace

void Commits::note_attempt(State state) {
    if (!commits_.empty() && commits_.back().state.lasting == state.lasting &&
        commits_.back().state.queues == state.queues) {
        commits_.back().state.time = state.time;
        return;
    }
    commits_.push_back({std::move(state), writer_time_});
}

void Commits::note_acknowledged(Timestamp time) {
    commits_.back().is_acknowledged = true;
    told_time_ = time;
    if (sync_ == Sync::full) {
        forget_safe(Duration::max());
    }
}

void Commits::note_writer_step(Duration pause) {
    writer_time_ += std::min<Duration>(pause, longest_pause);
    forget_safe(writer_time_ - longest_tail);
}

void Commits::note_clean_stop() {
    forget_safe(Duration::max());
}

void Commits::forget_safe(Duration before) {
    std::ptrdiff_t last_safe = 0;
    for (auto commit = commits_.begin(); commit != commits_.end() && commit->writer_time < before;
         ++commit) {
        last_safe = commit->is_acknowledged ? commit - commits_.begin() : last_safe;
    }
    commits_.erase(commits_.begin(), commits_.begin() + last_safe);
}

bool Commits::check_recovered(const State& recovered) {
    if (commits_.empty()) {
        note_attempt(recovered);
    }
    const bool may_lose_tail = std::exchange(may_lose_tail_, false);
    std::size_t oldest = commits_.size() - 1;
    while (oldest > 0 && (may_lose_tail || !commits_[oldest].is_acknowledged)) {
        --oldest;
    }
    matches_.clear();
    std::size_t kept = 0;
    for (std::size_t index = oldest; index < commits_.size(); ++index) {
        if (commits_[index].state.lasting == recovered.lasting) {
            matches_.push_back(commits_[index].state);
            kept = index + 1;
        }
    }
    if (matches_.empty()) {
        fail("the restart has none of the last {} commits' states; against the oldest:{}",
             commits_.size() - oldest, difference(commits_[oldest].state, recovered));
    }
    require(may_lose_tail || recovered.time >= told_time_, "the exchange's clock has gone back");
    told_time_ = std::min(told_time_, recovered.time);
    const bool has_lost_tail = may_lose_tail && kept < commits_.size();
    commits_.erase(commits_.begin() + static_cast<std::ptrdiff_t>(kept), commits_.end());
    return has_lost_tail;
}

void Commits::check_opened(const State& opened) const {
    const auto is_kept = [&](const State& match) { return !match.queue_upset_in(opened); };
    if (std::ranges::none_of(matches_, is_kept)) {
        fail("the restart has upset a queue: {}",
             matches_.back().queue_upset_in(opened).value_or(""));
    }
}

}  // namespace jxtp::simulation
