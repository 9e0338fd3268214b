#include "server/monitor/filters.hpp"

#include <fmt/core.h>

namespace jxtp {
namespace {

std::optional<std::int64_t> id_filter(const Call& call, std::string_view key, std::int64_t last) {
    return call.query.optional(key, [&](const Node& node) {
        const std::int64_t id = node.integer(1, INT64_MAX);
        if (id > last) {
            throw NotFound(fmt::format("there has been no {} with the id {}", key, id), node.path);
        }
        return id;
    });
}

}  // namespace

std::optional<std::string> text_in(const Node& query, std::string_view key) {
    return query.optional(key, [](const Node& node) { return node.text; });
}

std::optional<std::string> name_filter(const Call& call, std::string_view key) {
    return call.query.optional(key, [](const Node& node) {
        if (node.text.empty()) {
            node.refuse_value("some text, or left out");
        }
        return node.text;
    });
}

std::optional<std::string> order_filter(const Call& call) {
    return call.query.optional("order", [](const Node& node) {
        if (node.text.empty() || character_count(node.text) > max_id_characters) {
            node.refuse_value(
                fmt::format("an order's id, of 1 to {} characters", max_id_characters));
        }
        return node.text;
    });
}

std::optional<std::int64_t> session_filter(const Call& call) {
    return id_filter(call, "session", call.board.sessions.last_id());
}

std::optional<std::int64_t> rule_filter(const Call& call) {
    return id_filter(call, "rule", call.board.rules.last_id());
}

std::optional<AccountId> holder_filter(const Call& call) {
    return text_in(call.query, "account") == house_name ? house_account
                                                        : call.account_in(call.query);
}

std::optional<Severity> severity_filter(const Call& call) {
    constexpr std::array<std::string_view, 3> names{severity_names[0], severity_names[1], "all"};
    const std::size_t place =
        call.query.optional_choice<std::size_t>("severity", names).value_or(0);
    return place < severity_names.size() ? std::optional(static_cast<Severity>(place))
                                         : std::nullopt;
}

}  // namespace jxtp
