#include "server/session/rules/wire.hpp"

namespace jxtp {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

// A burst's buffer is not kept for the life of an idle connection.
constexpr std::size_t kept_staged_bytes = std::size_t{256} * 1024;

// Past this, the oldest messages go out early rather than fill the memory.
constexpr std::size_t max_queued_bytes = std::size_t{16} << 20U;

}  // namespace

std::optional<milliseconds> Wire::finish_unusual(std::size_t start, const RulePointer& fault) {
    const Action action = fault != nullptr ? fault->then.action : Action::reject;
    if (action == Action::drop || action == Action::silence ||
        (action == Action::disconnect && fault->then.is_before)) {
        staged_.resize(start);
        return std::nullopt;
    }
    if (action == Action::reorder && overtaken_.empty()) {
        overtaken_ = staged_.substr(start);
        staged_.resize(start);
        return milliseconds{};
    }
    const milliseconds delay = fault != nullptr ? apply(fault, start) : milliseconds{};
    stop_reordering();
    return delay;
}

milliseconds Wire::apply(const RulePointer& fault, std::size_t start) {
    const Effect& effect = fault->then;
    const auto spread = static_cast<std::uint64_t>((effect.max_delay - effect.min_delay).count());
    const milliseconds delay = effect.min_delay + milliseconds(draw(*fault, spread + 1));
    if (effect.action == Action::split) {
        paces_.emplace_back(start, Pace{{}, static_cast<std::size_t>(effect.count), delay, fault});
        paces_.emplace_back(staged_.size(), Pace{});
    } else if (effect.action == Action::delay) {
        paces_.emplace_back(start, Pace{.delay = delay, .rule = fault});
        return delay;
    }
    return {};
}

void Wire::begin_silence(const RulePointer& rule) {
    silencer_ = rule;
    const std::optional<milliseconds> duration = rule->then.duration;
    silent_until_ = duration ? steady_clock::now() + *duration : SteadyTime::max();
}

RulePointer Wire::silencer() {
    if (!silencer_.expired() && steady_clock::now() >= silent_until_) {
        silencer_.reset();
    }
    return silencer_.lock();
}

void Wire::stop_reordering() {
    if (!overtaken_.empty()) {
        staged_ += std::exchange(overtaken_, {});
    }
}

void Wire::release() {
    if (paces_.empty() && queue_.empty()) {
        link_.write(staged_);
    } else {
        const SteadyTime now = steady_clock::now();
        std::pair<std::size_t, Pace> current{};
        for (const auto& next : paces_) {
            enqueue(current.first, next.first, current.second, now);
            current = next;
        }
        enqueue(current.first, staged_.size(), current.second, now);
        pump();
    }
    paces_.clear();
    staged_.clear();
    if (staged_.capacity() > kept_staged_bytes) {
        staged_.shrink_to_fit();
    }
}

void Wire::enqueue(std::size_t start, std::size_t end, const Pace& pace, SteadyTime now) {
    if (end > start) {
        queue_.push_back({staged_.substr(start, end - start), pace, now + pace.delay});
        queued_bytes_ += end - start;
    }
}

void Wire::retract() {
    staged_.clear();
    paces_.clear();
    overtaken_.clear();
}

void Wire::abandon_queue() {
    queue_.clear();
    queued_bytes_ = 0;
    paces_.clear();
}

void Wire::pump() {
    const SteadyTime now = steady_clock::now();
    while (!queue_.empty()) {
        Stretch& first = queue_.front();
        const bool goes_now = queued_bytes_ > max_queued_bytes || first.pace.rule.expired();
        if (first.due > now && !goes_now) {
            link_.wake_at(first.due);
            return;
        }
        const std::string_view piece =
            std::string_view(first.bytes)
                .substr(first.sent, goes_now ? std::string::npos : first.pace.piece_bytes);
        link_.write(piece);
        queued_bytes_ -= piece.size();
        first.sent += piece.size();
        first.due = now + first.pace.pause;
        if (first.sent == first.bytes.size()) {
            queue_.pop_front();
        }
    }
}

}  // namespace jxtp
