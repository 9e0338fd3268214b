#include "tools/check/variables.hpp"

#include <fmt/core.h>

namespace jxtp {
void Variables::set(const std::string& name, const Node& value) {
    values_[name] = copy_of(value);
}

void Variables::set_now(std::int64_t epoch_ms) {
    set("now", {.kind = Node::Kind::bare, .text = std::to_string(epoch_ms)});
}

Node Variables::evaluate(std::string_view expression, const Node& place) const {
    const std::size_t sign =
        values_.contains(expression) ? std::string_view::npos : expression.find_last_of("+-");
    const auto found = values_.find(trimmed(expression.substr(0, sign)));
    if (found == values_.end()) {
        place.refuse(fmt::format("variable {} has not been captured by an earlier step",
                                 in_quotes(expression.substr(0, sign))));
    }
    Node value = copy_of(found->second);
    if (sign == std::string_view::npos) {
        return value;
    }
    const Result<Decimal> left = Decimal::parse(value.text);
    const Result<Decimal> right = Decimal::parse(trimmed(expression.substr(sign + 1)));
    std::optional<Decimal> result;
    if (left && right) {
        result = left->minus(expression[sign] == '-' ? *right : -*right);
    }
    if (!result) {
        place.refuse(fmt::format("${{{}}} needs a number on each side", excerpt(expression)));
    }
    value.text = result->to_string();
    return value;
}

void Variables::expand_text(Node& node) const {
    std::string& text = node.text;
    for (std::size_t at = text.find("${"); at != std::string::npos; at = text.find("${", at)) {
        if (at > 0 && text[at - 1] == '$') {
            text.erase(at++, 1);
            continue;
        }
        const std::size_t end = text.find('}', at);
        if (end == std::string::npos) {
            node.refuse(fmt::format("{} has a ${{ without its }}; write $${{ for the text itself",
                                    excerpt(node.path)));
        }
        Node value = evaluate(std::string_view(text).substr(at + 2, end - at - 2), node);
        if (at == 0 && end + 1 == text.size()) {
            value.key = node.key;
            value.path = node.path;
            node = std::move(value);
            return;
        }
        text.replace(at, end + 1 - at, value.text);
        at += value.text.size();
    }
}

Node Variables::expand(const Node& node) const {
    Node expanded = copy_of(node);
    for_each_node(expanded, [this](Node& each) {
        if (each.path != "note") {
            expand_text(each);
        }
    });
    return expanded;
}

}  // namespace jxtp
