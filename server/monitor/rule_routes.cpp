// Lists, adds and removes rules, and tells what they can do.
#include <fmt/core.h>

#include <algorithm>

#include "server/monitor/routes.hpp"
#include "server/session/rules/read_rule.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

const Rule& named_rule(const Call& call) {
    const auto& rules = call.board.rules.rules();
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
    if (!call.backend.is_proxy() && std::ranges::none_of(call.board.rules.rules(), names_it)) {
        static_cast<void>(call.account_in(call.query));
    }
    return name;
}

void announce_rule(Call& call, const Rule& rule, Text change) {
    call.stream.publish(Topic::rule, call.backend.find_account(rule.when.account.value_or("")),
                        [&](JsonWriter& json) {
                            view_rule(json, rule);
                            json.key("change").string(change);
                        });
}

HttpResponse get_rules(Call& call) {
    const std::optional<Text> account = rule_account(call);
    ListWriter list(call.page());
    for (const auto& rule : call.board.rules.rules()) {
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
    Rule wanted =
        call.backend.is_proxy()
            ? read_proxy_rule(call.body)
            : read_rule(call.body, [&](Text symbol) { return call.backend.listed(symbol); });
    if (const std::size_t limit = call.board.settings.max_rules;
        call.board.rules.rules().size() >= limit) {
        return problem(
            409,
            fmt::format("there are {} rules, which is the limit (max_rules); DELETE some", limit));
    }
    const Rule& rule = call.board.rules.add(std::move(wanted));
    announce_rule(call, rule, "added");
    return json_response(json_object([&](JsonWriter& json) {
                             view_rule(json, rule);
                             if (const auto warning = warning_about(rule, call.backend)) {
                                 json.key("warning").string(*warning);
                             }
                         }),
                         201);
}

HttpResponse delete_rules(Call& call) {
    const std::optional<Text> account = rule_account(call);
    for (const auto& rule : call.board.rules.rules()) {
        if (concerns(*rule, account)) {
            announce_rule(call, *rule, "removed");
        }
    }
    call.board.rules.remove_all(account);
    call.board.sessions.wake_all();
    return {204};
}

HttpResponse delete_rule(Call& call) {
    const Rule& rule = named_rule(call);
    announce_rule(call, rule, "removed");
    call.board.rules.remove(rule.id);
    call.board.sessions.wake_all();
    return {204};
}

void view_types(JsonWriter& json, Text key, MessageTypes types) {
    json.key(key).begin_array();
    for (std::size_t index = 0; index < types.size(); ++index) {
        if (types.test(index)) {
            json.string(message_type_names.at(index));
        }
    }
    json.end_array();
}

void view_key(JsonWriter& json, const ActionKey& key) {
    json.begin_object().key("name").string(key.name);
    json.key("kind").string(key_kind_names.at(index_of(key.kind))).key("label").string(key.label);
    if (!key.hint.empty()) {
        json.key("hint").string(key.hint);
    }
    if (!key.choices.empty()) {
        json.key("choices").begin_array();
        for (const Text choice : split(key.choices, ',')) {
            const std::size_t colon = choice.find(':');
            json.begin_object().key("value").string(choice.substr(0, colon));
            json.key("label").string(choice.substr(colon + 1)).end_object();
        }
        json.end_array();
    }
    json.end_object();
}

void view_action(JsonWriter& json, const Action& action) {
    json.key("name").string(action.name);
    json.key("wire_fault").boolean(action.kind == Action::Kind::wire_fault);
    view_types(json, "types", action.types);
    view_types(json, "default_types", action.usual_types);
    json.key("keys").begin_array();
    for (const ActionKey& key : keys_of(action)) {
        view_key(json, key);
    }
    json.end_array();
}

HttpResponse get_actions(Call& call) {
    ListWriter list(call.page());
    std::int64_t id = 0;
    for (const Action& action : actions()) {
        ++id;
        if (action.suits_proxy || !call.backend.is_proxy()) {
            list.add(id, [&](JsonWriter& json) { view_action(json.key("id").number(id), action); });
        }
    }
    return list.response();
}

}  // namespace

Routes rule_routes() {
    return {
        {"GET", "/api/actions", get_actions, "after limit"},
        {"GET", "/api/rules", get_rules, "account after limit"},
        {"POST", "/api/rules", post_rule},
        {"DELETE", "/api/rules", delete_rules, "account"},
        {"GET", "/api/rules/{id}", get_rule},
        {"DELETE", "/api/rules/{id}", delete_rule},
    };
}

}  // namespace jxtp
