#include "matching/values/types.hpp"

#include <array>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

constexpr std::array<std::string_view, 4> status_names{"ACCEPTED", "FILLED", "CANCELLED",
                                                       "REJECTED"};
constexpr std::array<std::string_view, 12> reason_names{
    "requested",  "expired",      "unfilled",           "unsolicited",
    "reset",      "busted",       "self_trade",         "post_only",
    "disconnect", "done_for_day", "insufficient_funds", "liquidation"};
constexpr std::array<std::string_view, 4> state_names{"open", "halted", "closed", "auction"};

}  // namespace

std::string_view name_of(Mode mode) {
    return mode_names.at(index_of(mode));
}

std::string_view name_of(OrderStatus status) {
    return status_names.at(index_of(status));
}

std::string_view name_of(CancelReason reason) {
    return reason_names.at(index_of(reason));
}

std::string_view name_of(Phase state) {
    return state_names.at(index_of(state));
}

std::optional<Mode> mode_named(std::string_view name) {
    return enumerator_named<Mode>(name, mode_names);
}

std::optional<OrderStatus> status_named(std::string_view name) {
    return enumerator_named<OrderStatus>(name, status_names);
}

std::optional<CancelReason> cancel_reason_named(std::string_view name) {
    return enumerator_named<CancelReason>(name, reason_names);
}

}  // namespace jxtp
