// Spoils a message so that no reader takes it, and yet every reader finds the next one.
#pragma once

#include <span>

#include "protocol/transport/transport.hpp"
#include "server/session/rules/rule.hpp"

namespace jxtp {

// How far in the past a stale SendingTime is.
[[nodiscard]] inline std::chrono::milliseconds staleness_of(const Rule& rule) {
    return rule.then.duration.value_or(std::chrono::minutes(10));
}

void garble_json(std::span<char> message, const Rule& rule);

// As the transport has framed and encoded it.
void garble_fix(std::span<char> message, const fix::Transport& transport, const Rule& rule);

// The same for a wrong length or checksum, where the encoding has no such field to get wrong.
void spoil_frame(std::span<char> message, const fix::Transport& transport, const Rule* fault);

}  // namespace jxtp
