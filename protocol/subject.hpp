// What a message is about, in the same terms for every protocol. Rules match on this.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "matching/values/decimal.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

enum class Protocol : std::uint8_t { jxtp, fix };

constexpr std::array<std::string_view, 2> protocol_names{"jxtp", "fix"};

enum class MessageType : std::uint8_t {
    order,
    cancel,
    amend,
    request,
    subscribe,
    unsubscribe,
    auth,
    // The rest are the server's.
    hello,
    ok,
    reject,
    status,
    trade,
    position,
    balance,
    margin_call,
    quote,
    tape,
    beat,
};

constexpr std::array<std::string_view, index_of(MessageType::beat) + 1> message_type_names{
    "order",  "cancel", "amend", "request",  "subscribe", "unsubscribe", "auth",  "hello", "ok",
    "reject", "status", "trade", "position", "balance",   "margin_call", "quote", "tape",  "beat"};

constexpr bool is_from_client(MessageType type) {
    return type < MessageType::hello;
}

struct Subject {
    MessageType type = MessageType::beat;
    std::string_view instrument{};
    std::optional<Mode> mode{};
    std::optional<Decimal> amount{};  // negative sells
    std::optional<Decimal> price{};
    std::string_view account{};  // of a login; otherwise it is the connection's
};

}  // namespace jxtp
