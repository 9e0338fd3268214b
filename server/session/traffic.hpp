// The most recent messages of all connections, in both directions.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "protocol/subject.hpp"

namespace jxtp {

enum class Direction : std::uint8_t { in, out };

constexpr std::array<std::string_view, 2> direction_names{"in", "out"};

// Only the text is kept of what a message says; a search parses it again.
struct alignas(64) Message {
    std::int64_t id = 0;
    std::int64_t session = 0;
    std::optional<AccountId> account;
    Protocol protocol = Protocol::jxtp;
    Direction direction = Direction::in;
    std::uint8_t action = 0;  // the place in actions() of its rule's, if there is one
    std::int64_t rule = 0;
    std::int64_t request = 0;  // the message that this one is the direct reply to
    std::optional<std::chrono::microseconds> latency;
    Timestamp time;
    Timestamp real_time;
    std::size_t size = 0;
    std::string text;  // cut short if `size` is larger
};

static_assert(sizeof(Message) <= 128, "the ring prefetches two cache lines of each");

class Traffic {
public:
    static constexpr std::size_t max_text_bytes = 4096;

    explicit Traffic(std::size_t capacity) : capacity_(static_cast<std::int64_t>(capacity)) {}

    // For the caller to fill in. It takes the place, and the buffer, of the oldest.
    Message& add(std::string_view text);

    // Nothing if it is no longer kept.
    Message* find(std::int64_t id);

    [[nodiscard]] std::int64_t first_id() const {
        return std::max(first_id_, next_id_ - capacity_);
    }
    [[nodiscard]] std::int64_t last_id() const { return next_id_ - 1; }

    void clear(std::optional<AccountId> account);

    // How many from that id on have been pushed out by newer ones, as opposed to cleared.
    [[nodiscard]] std::int64_t overrun_since(std::int64_t id) const {
        return std::max<std::int64_t>(first_id() - std::max(id, first_id_), 0);
    }
    [[nodiscard]] std::int64_t clearings() const { return clearings_; }

private:
    Message& slot(std::int64_t id);
    void prefetch_after(std::size_t place) const;

    std::int64_t capacity_;
    std::vector<Message> ring_;
    std::int64_t first_id_ = 1;
    std::int64_t next_id_ = 1;
    std::int64_t next_place_ = 0;
    std::int64_t clearings_ = 0;
    std::map<AccountId, std::int64_t> first_ids_;  // of accounts that were cleared
};

}  // namespace jxtp
