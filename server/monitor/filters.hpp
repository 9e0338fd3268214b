// The query parameters that narrow lists. Each refuses a value that nothing could ever match,
// since an empty list would let a test pass with its mistake in place.
#pragma once

#include "server/monitor/call.hpp"

namespace jxtp {

bool passes(const auto& wanted, const auto& value) {
    return !wanted || *wanted == value;
}

[[nodiscard]] std::optional<std::string> text_in(const Node& query, std::string_view key);

// Any text but an empty one.
[[nodiscard]] std::optional<std::string> name_filter(const Call& call, std::string_view key);

[[nodiscard]] std::optional<std::string> order_filter(const Call& call);
[[nodiscard]] std::optional<std::int64_t> session_filter(const Call& call);
[[nodiscard]] std::optional<std::int64_t> rule_filter(const Call& call);

// For trades and positions, which the house has too.
[[nodiscard]] std::optional<AccountId> holder_filter(const Call& call);

// Errors, unless the query says otherwise. Nothing stands for all.
[[nodiscard]] std::optional<Severity> severity_filter(const Call& call);

}  // namespace jxtp
