// Bad input as a value: a code from the protocol's table and a reason that a person can act on.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <variant>

namespace jxtp {

// The numbers go on the wire, so they never change. A rule or the desk may give any other number.
enum class Code : std::uint16_t {  // NOLINT(performance-enum-size)
    not_json = 1,
    invalid_field = 2,
    unknown_type = 3,
    sequence = 4,
    not_authenticated = 5,
    authentication_failed = 6,
    unknown_instrument = 7,
    unknown_order = 8,
    duplicate_id = 9,
    out_of_range = 10,
    no_liquidity = 11,
    risk_limit = 12,
    halted = 13,
    unknown_path = 14,
    message_limit = 15,
    by_rule = 16,
    already_finished = 17,
    storage_unavailable = 18,
    would_trade = 19,
    insufficient_funds = 20,
    pending = 21,
};

// What a code alone does not tell.
enum class Nuance : std::uint8_t {
    none,
    quantity,     // the amount is what is wrong
    unsupported,  // the request is valid in its protocol, and this exchange does not do that
    overtaken,    // it was right until a trade came first
    stale,        // it names its order by an id that has been replaced, and has its own finding
};

struct Refusal {
    Code code;
    std::string reason;
    Nuance nuance = Nuance::none;
};

// A value, or the reason why there is none.
template <typename Value>
class [[nodiscard]] Result {
public:
    Result(Value value) : state_(std::move(value)) {}
    Result(Refusal refusal) : state_(std::move(refusal)) {}

    explicit operator bool() const { return state_.index() == 0; }
    const Value& operator*() const { return std::get<0>(state_); }
    Value& operator*() { return std::get<0>(state_); }
    const Value* operator->() const { return &std::get<0>(state_); }
    [[nodiscard]] const Refusal& refusal() const { return std::get<1>(state_); }

private:
    std::variant<Value, Refusal> state_;
};

}  // namespace jxtp
