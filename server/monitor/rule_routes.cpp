// Lists, adds and removes rules.
#include <fmt/core.h>

#include <algorithm>

#include "server/api/routes.hpp"
#include "server/session/rules/read_rule.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

const Rule& named_rule(const Call& call) {
    const auto& rules = call.exchange.rules.rules();
    const auto found = std::ranges::find(rules, parse_integer(call.parameter.text), &Rule::id);
    if (found == rules.end()) {
        throw NotFound(
            fmt::format("there is no rule with the id {}", in_quotes(call.parameter.text)), "id");
    }
    return **found;
}

// A rule may be older than its account, and a proxy knows only those that have logged in.
std::optional<Text> rule_account(const Call& call) {
    const std::optional<Text> name =
        call.query.optional("account", [](const Node& node) { return Text(node.text); });
    const auto names_it = [&](const auto& rule) { return concerns(*rule, name); };
    if (call.backend.ledger == nullptr &&
        std::ranges::none_of(call.exchange.rules.rules(), names_it)) {
        static_cast<void>(call.account_in(call.query));
    }
    return name;
}

void announce_rule(Call& call, const Rule& rule, Text change) {
    call.stream.publish(Topic::rule, call.venue().find_account(rule.when.account.value_or("")),
                        [&](JsonWriter& json) {
                            view_rule(json, rule);
                            json.key("change").string(change);
                        });
}

}  // namespace

HttpResponse get_rules(Call& call) {
    const std::optional<Text> account = rule_account(call);
    ListWriter list(call.page());
    for (const auto& rule : call.exchange.rules.rules()) {
        if (concerns(*rule, account)) {
            list.add(rule->id, [&](JsonWriter& json) { view_rule(json, *rule); });
        }
    }
    return list.response();
}

HttpResponse get_rule(Call& call) {
    return json_response(json_object([&](JsonWriter& json) { view_rule(json, named_rule(call)); }));
}

HttpResponse post_rule(Call& call) {
    Rule wanted = read_rule(call.body, call.sequencer().directory().lookup());
    if (const std::size_t limit = call.exchange.settings.max_rules;
        call.exchange.rules.rules().size() >= limit) {
        return problem(
            409,
            fmt::format("there are {} rules, which is the limit (max_rules); DELETE some", limit));
    }
    const Rule& rule = call.exchange.rules.add(std::move(wanted));
    announce_rule(call, rule, "added");
    return json_response(json_object([&](JsonWriter& json) {
                             view_rule(json, rule);
                             if (const auto doubt = doubt_about(rule, call.exchange)) {
                                 json.key("warning").string(*doubt);
                             }
                         }),
                         201);
}

HttpResponse delete_rules(Call& call) {
    const std::optional<Text> account = rule_account(call);
    for (const auto& rule : call.exchange.rules.rules()) {
        if (concerns(*rule, account)) {
            announce_rule(call, *rule, "removed");
        }
    }
    call.exchange.rules.remove_all(account);
    call.exchange.sessions.wake_all();
    return {204};
}

HttpResponse delete_rule(Call& call) {
    const Rule& rule = named_rule(call);
    announce_rule(call, rule, "removed");
    call.exchange.rules.remove(rule.id);
    call.exchange.sessions.wake_all();
    return {204};
}

}  // namespace jxtp
