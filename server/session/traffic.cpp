#include "server/session/traffic.hpp"

#include "matching/values/prefetch.hpp"

namespace jxtp {

Message& Traffic::slot(std::int64_t id) {
    // No division: a message that is kept is at most one lap before the next.
    const std::int64_t back = next_place_ - (next_id_ - id);
    const auto place = static_cast<std::size_t>(back < 0 ? back + capacity_ : back);
    return place < ring_.size() ? ring_[place] : ring_.emplace_back();
}

Message& Traffic::add(std::string_view text) {
    Message& message = slot(next_id_);
    message.id = next_id_++;
    next_place_ = next_place_ + 1 < capacity_ ? next_place_ + 1 : 0;
    message.rule = message.request = 0;
    message.latency.reset();
    message.size = text.size();
    message.text = text.substr(0, max_text_bytes);
    prefetch_after(static_cast<std::size_t>(&message - ring_.data()));
    return message;
}

// The ring is larger than the processor's cache, so each slot has left that by its next turn.
void Traffic::prefetch_after(std::size_t place) const {
    constexpr std::size_t line_bytes = 64;
    if (place + 8 < ring_.size()) {
        prefetch_line(&ring_[place + 8].id);
        prefetch_line(&ring_[place + 8].text);
        const std::string& text = ring_[place + 4].text;
        const std::size_t last = std::min<std::size_t>(text.capacity(), 384);
        for (std::size_t line = 0; line < last; line += line_bytes) {
            prefetch_line(text.data() + line);
        }
        prefetch_line(text.data() + last);
    }
}

Message* Traffic::find(std::int64_t id) {
    if (id < first_id() || id >= next_id_) {
        return nullptr;
    }
    Message& message = slot(id);
    const auto cleared = message.account ? first_ids_.find(*message.account) : first_ids_.end();
    return cleared != first_ids_.end() && id < cleared->second ? nullptr : &message;
}

void Traffic::clear(std::optional<AccountId> account) {
    (account ? first_ids_[*account] : first_id_) = next_id_;
    ++clearings_;
}

}  // namespace jxtp
