#include "server/settings/node.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/settings/settings.hpp"

namespace jxtp {

void Node::allow_only(Names keys) const {
    if (kind != Kind::table) {
        refuse_value("a table with the keys " + one_of(keys));
    }
    for (const Node& child : children) {
        if (std::ranges::find(keys, child.key) == keys.end()) {
            child.refuse(fmt::format("unknown key {}; the nearest valid one is {}",
                                     in_quotes(child.path), in_quotes(nearest(child.key, keys))));
        }
    }
}

const Node* Node::find(std::string_view name) const {
    const auto found = std::ranges::find(children, name, &Node::key);
    return found == children.end() ? nullptr : &*found;
}

const Node& Node::require(std::string_view name, std::string_view wanted) const {
    const Node* child = find(name);
    if (child == nullptr) {
        refuse(fmt::format("{}.{} is missing; it must be {}", path, name, wanted));
    }
    return *child;
}

const std::string& Node::string(std::string_view wanted) const {
    if (kind != Kind::string) {
        refuse_value(fmt::format("{}, in quotes", wanted));
    }
    return text;
}

Decimal Node::decimal(std::string_view wanted) const {
    const Result<Decimal> value = Decimal::parse(trimmed(text));
    if (!value) {
        refuse_value(wanted);
    }
    return *value;
}

std::int64_t Node::integer(std::int64_t min, std::int64_t max) const {
    const std::optional<std::int64_t> value = parse_integer(text);
    if (!value || *value < min || *value > max) {
        refuse_value(fmt::format("an integer from {} to {}", min, max));
    }
    return *value;
}

std::span<const Node> Node::tables(std::string_view name) const {
    const Node* list = find(name);
    if (list == nullptr) {
        return {};
    }
    if (list->kind != Kind::array) {
        list->refuse(fmt::format("{0} must be a list of tables; head each with [[{0}]]", name));
    }
    return list->children;
}

void Node::refuse_value(std::string_view wanted) const {
    const bool is_hidden = kind == Kind::table || kind == Kind::array || key == "secret";
    const std::string value = kind == Kind::string ? in_quotes(text) : excerpt(text);
    refuse(fmt::format("{}{} is not valid; it must be {}", path, is_hidden ? "" : " " + value,
                       wanted));
}

void Node::refuse(std::string_view problem) const {
    throw SettingsError(fmt::format("{}: {}", place, problem));
}

}  // namespace jxtp
