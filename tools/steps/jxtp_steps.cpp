#include "tools/steps/jxtp_steps.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace jxtp {

using Text = std::string_view;

void escape_variables(Node& node) {
    for_each_node(node, [](Node& each) {
        for (std::size_t at = each.text.find("${"); at != Text::npos;
             at = each.text.find("${", at + 3)) {
            each.text.insert(at, "$");
        }
    });
}

std::string as_literal(std::string text) {
    Node node{.kind = Node::Kind::string, .text = std::move(text)};
    escape_variables(node);
    return to_json(node);
}

void remove_keys(Node& table, std::initializer_list<std::string_view> keys) {
    std::erase_if(table.children,
                  [&](const Node& child) { return std::ranges::count(keys, child.key) > 0; });
}

void make_relative(Node& field, std::int64_t ms_from_now) {
    field.kind = Node::Kind::string;
    field.text = ms_from_now == 0 ? "${now}" : fmt::format("${{now{:+}}}", ms_from_now);
}

void JxtpSteps::use_variable(Node& message) const {
    constexpr Text order_path = "/order/";
    for (Node& child : message.children) {
        const Text prefix =
            child.key == "what" && child.text.starts_with(order_path) ? order_path : "";
        const auto found = variables_.find(Text(child.text).substr(prefix.size()));
        if (found != variables_.end() && (child.key == "order" || !prefix.empty())) {
            child.kind = Node::Kind::string;
            child.text = fmt::format("{}${{{}}}", prefix, found->second);
        }
    }
}

Node JxtpSteps::sent(Json message, const std::string& request, std::int64_t now_ms) {
    Node tree = node_from(message);
    escape_variables(tree);
    use_variable(tree);
    if (equal_ignoring_case(message["type"], "order") && message["id"].empty()) {
        unnamed_orders_.insert(request);
    }
    for (Node& child : tree.children) {
        const std::int64_t time = parse_integer(child.text).value_or(0);
        if (child.key == "expiration" && child.kind == Node::Kind::bare && time > 0) {
            make_relative(child, time - now_ms);
        }
    }
    return tree;
}

bool JxtpSteps::comes_by_itself(Json message) {
    return message["type"] == "beat" || (message["type"] == "quote" && !message.find("for"));
}

JxtpSteps::Expected JxtpSteps::received(Json message, const std::string& request) {
    Expected step{node_from(message), "expect", ""};
    Node& pattern = step.pattern;
    escape_variables(pattern);
    remove_keys(pattern, {"time", "nano", "seq", "for", "id", "trade", "expiration"});
    if (unnamed_orders_.erase(request) > 0 && message.find("order")) {
        const std::string name = fmt::format("order{}", variables_.size() + 1);
        variables_.emplace(message["order"], name);
        remove_keys(pattern, {"order"});
        step.capture = fmt::format(R"(,"capture":{{"{}":"order"}})", name);
    }
    use_variable(pattern);
    if (message["type"] == "quote") {  // it must not be taken for one of a subscription's
        pattern.children.push_back(parse_json(R"({"$min":0})"));
        pattern.children.back().key = "for";
        step.verb = "await";
    }
    return step;
}

}  // namespace jxtp
