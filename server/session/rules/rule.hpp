// A rule: which messages it matches, and what it then does.
#pragma once

#include <array>
#include <bitset>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "matching/script.hpp"
#include "protocol/subject.hpp"

namespace jxtp {

enum class Action : std::uint8_t {
    reject,
    ignore,
    hold,
    fill,
    cancel,
    bust,
    correct,
    // The rest are wire faults.
    delay,
    drop,
    duplicate,
    reorder,
    garble,
    split,
    gap,
    disconnect,
    silence,
    // The rest are for FIX alone.
    bad_checksum,
    bad_length,
    stale_time,
    low_seq,
    resend_request,
};

constexpr std::array<std::string_view, index_of(Action::resend_request) + 1> action_names{
    "reject",     "ignore",  "hold",          "fill",      "cancel",       "bust",
    "correct",    "delay",   "drop",          "duplicate", "reorder",      "garble",
    "split",      "gap",     "disconnect",    "silence",   "bad_checksum", "bad_length",
    "stale_time", "low_seq", "resend_request"};

constexpr bool is_wire_fault(Action action) {
    return action >= Action::delay;
}

constexpr bool is_revision(Action action) {
    return action == Action::bust || action == Action::correct;
}

// Both ends count.
struct DecimalRange {
    std::optional<Decimal> min;
    std::optional<Decimal> max;
};

struct Conditions {
    std::bitset<message_type_names.size()> types;
    std::optional<std::string> account;
    std::optional<std::string> instrument;
    std::optional<Protocol> protocol;
    std::optional<Side> side;
    std::optional<Mode> mode;
    std::optional<DecimalRange> amount;  // its size, on either side
    std::optional<DecimalRange> price;
};

// Each action uses the few members that concern it.
struct Effect {
    Action action = Action::reject;
    Refusal refusal{Code::by_rule, {}};
    Script script;
    std::chrono::milliseconds min_delay{};
    std::chrono::milliseconds max_delay{};
    std::int64_t count = 1;  // bytes in a piece, sequence numbers, or copies
    bool is_before = false;  // of a disconnect
    std::optional<std::chrono::milliseconds> duration;  // of a silence, or the age of a stale time
    std::optional<Decimal> corrected_price;
};

struct Rule {
    Conditions when;
    Effect then;
    std::optional<std::int64_t> times;
    std::int64_t skip = 0;
    std::uint64_t chance = 0;  // out of certain_chance
    std::string definition;    // as it was given, in JSON

    std::int64_t id = 0;
    std::uint64_t seed = 0;
    std::int64_t matches = 0;
    std::int64_t hits = 0;

    static constexpr int chance_decimals = 9;
    static constexpr std::uint64_t certain_chance = 1'000'000'000;
};

}  // namespace jxtp
