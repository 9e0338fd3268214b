#include "server/session/rules/wire.hpp"

namespace jxtp {
namespace {

using std::chrono::milliseconds;

// A burst's buffer is not kept for the life of an idle connection.
constexpr std::size_t kept_staged_bytes = std::size_t{256} * 1024;

// Past this, the oldest messages go out early rather than fill the memory.
constexpr std::size_t max_queued_bytes = std::size_t{16} << 20U;

}  // namespace

std::optional<milliseconds> Wire::finish_unusual(std::size_t start, const RulePointer& fault) {
    if (fault != nullptr && fault->then.delivery.is_lost) {
        staged_.resize(start);
        return std::nullopt;
    }
    if (fault != nullptr && fault->then.delivery.is_overtaken && overtaken_.empty()) {
        overtaken_ = staged_.substr(start);
        staged_.resize(start);
        return milliseconds{};
    }
    const milliseconds delay = fault != nullptr ? apply(fault, start) : milliseconds{};
    stop_reordering();
    return delay;
}

milliseconds Wire::apply(const RulePointer& fault, std::size_t start) {
    const Delivery& delivery = fault->then.delivery;
    const auto spread =
        static_cast<std::uint64_t>((delivery.max_delay - delivery.min_delay).count());
    const milliseconds delay = delivery.min_delay + milliseconds(draw(*fault) % (spread + 1));
    if (delivery.piece_bytes) {
        paces_.emplace_back(start, Pace{{}, *delivery.piece_bytes, delay, fault});
        paces_.emplace_back(staged_.size(), Pace{});
        return {};
    }
    if (delay.count() > 0) {
        paces_.emplace_back(start, Pace{.delay = delay, .rule = fault});
    }
    return delay;
}

void Wire::begin_silence(const RulePointer& rule, milliseconds duration) {
    silencer_ = rule;
    silent_until_ =
        duration == milliseconds::max() ? SteadyTime::max() : machine_.steady_time() + duration;
}

RulePointer Wire::silencer() {
    if (!silencer_.expired() && machine_.steady_time() >= silent_until_) {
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
        const SteadyTime now = machine_.steady_time();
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
    const SteadyTime now = machine_.steady_time();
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
