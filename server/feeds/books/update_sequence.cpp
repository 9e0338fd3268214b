#include "server/feeds/books/update_sequence.hpp"

namespace jxtp {
namespace {

constexpr std::ptrdiff_t least_recent_levels = 8192;

}  // namespace

bool UpdateSequence::follows(const UpdateIds& ids, std::int64_t last) const {
    if (ids.are_consecutive) {
        return ids.first <= last || ids.first - 1 == last;
    }
    return !ids.previous || ids.previous == last || (follows_snapshot_ && ids.first <= last);
}

bool UpdateSequence::admit(const UpdateIds& ids, const BookRow& update) {
    if (last_ && (ids.last < *last_ || (ids.last == *last_ && ids.are_consecutive))) {
        stale_.add(update.line);
        return false;
    }
    if (!last_) {
        recent_after_ = ids.previous.value_or(std::max<std::int64_t>(ids.first, 1) - 1);
    } else if (ids.last != *last_ && !follows(ids, *last_)) {
        gaps_.add(update.line);
    }
    last_ = ids.last;
    follows_snapshot_ = false;
    if (std::ssize(recent_) > 2 * least_recent_levels) {
        const auto kept = recent_.end() - least_recent_levels;
        recent_after_ = std::prev(kept)->id;
        recent_.erase(recent_.begin(), kept);
    }
    for (const BookEvent& event : update.events) {
        recent_.push_back({ids.last, event.side, {event.price, event.size}});
    }
    return true;
}

void UpdateSequence::catch_up(std::int64_t id, BookRow& snapshot) {
    if (last_ > id && id >= recent_after_) {
        for (const RecentLevel& recent : recent_) {
            if (recent.id > id) {
                snapshot.snapshot.at(index_of(recent.side)).push_back(recent.level);
            }
        }
        return;
    }
    last_ = recent_after_ = id;
    follows_snapshot_ = true;
    recent_.clear();
}

std::vector<std::string> UpdateSequence::notes() const {
    std::vector<std::string> notes;
    gaps_.tell(notes);
    stale_.tell(notes);
    return notes;
}

}  // namespace jxtp
