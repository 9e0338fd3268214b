// What the database keeps besides the venue: additions, snapshots and FIX sessions.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "matching/values/types.hpp"

namespace jxtp {

// An instrument or an account that is not from the settings.
struct Listing {
    enum class Kind : std::uint8_t { instrument, automatic_instrument, account };

    Kind kind;
    std::string_view name;
    std::string_view definition;  // JSON, with the keys of the settings file
};

using ListingReader = std::function<void(const Listing&)>;

struct Snapshot {
    std::int64_t id = 0;
    std::string name;
    std::optional<std::string> account;  // absent: the whole market
    Timestamp time;
    std::optional<Expiration> markets_began{};
};

struct FixSessionRecord {
    std::uint32_t id = 0;
    std::string begin_string;
    std::string our_id;
    std::string their_id;
    std::string application;
    std::int64_t next_in = 1;
    std::int64_t next_out = 1;
    std::int64_t executions = 0;
    Timestamp began;
    std::optional<std::string> sub_ids{};  // absent if it was stored before they counted
    std::string overtaken{};  // MsgType, SOH and fields of a message that waits for the next report
};

struct SentMessage {
    std::uint32_t session = 0;
    std::int64_t seq = 0;
    std::string_view type;
    std::string_view fields;
    Expiration time;
};

using SentReader = std::function<void(const SentMessage&)>;

// A session's messages lie side by side in their table, under these keys.
constexpr std::int64_t keys_per_session = 10'000'000'000;

constexpr std::int64_t key_of(std::uint32_t session, std::int64_t seq) {
    return (session * keys_per_session) + seq;
}

constexpr std::uint32_t session_of(std::int64_t key) {
    return static_cast<std::uint32_t>(key / keys_per_session);
}

}  // namespace jxtp
