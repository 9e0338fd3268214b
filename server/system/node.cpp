#include "server/system/node.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

namespace jxtp {

bool is_secret_key(std::string_view key) {
    return key == "secret" || key == "api_token";
}

// NOLINTBEGIN(misc-no-recursion): the parsers limit the nesting
Node copy_of(const Node& node) {
    Node copy{node.kind, node.key, node.path, node.place, node.text};
    for (const Node& child : node.children) {
        copy.children.push_back(copy_of(child));
    }
    return copy;
}

void for_each_node(Node& node, const std::function<void(Node&)>& visit) {
    for (Node& child : node.children) {
        for_each_node(child, visit);
    }
    visit(node);
}
// NOLINTEND(misc-no-recursion)

void mask_secrets(Node& settings) {
    // A refused call may have misspelt its key, and a rule may ask about a FIX password.
    constexpr std::array<std::string_view, 3> words{"secret", "token", "passw"};
    constexpr std::array<std::string_view, 5> names{"key", "rawdata", "96", "554", "925"};
    for_each_node(settings, [&](Node& node) {
        const std::string key = lower_case(node.key);
        const auto is_in_key = [&](std::string_view word) {
            return key.find(word) != std::string::npos;
        };
        if (key != "fix_password" &&
            (std::ranges::any_of(words, is_in_key) || std::ranges::count(names, key) > 0)) {
            node.text = node.kind == Node::Kind::bare ? "0" : secret_mask;
            node.children.clear();
        }
    });
}

void anchor_paths(Node& settings, const std::string& folder) {
    constexpr std::array<std::string_view, 5> keys{"file", "book_file", "trades_file", "dictionary",
                                                   "fix_config"};
    for_each_node(settings, [&](Node& node) {
        if (node.kind == Node::Kind::string && std::ranges::count(keys, node.key) > 0) {
            std::error_code kept;
            const auto path =
                std::filesystem::absolute(std::filesystem::path(folder) / node.text, kept);
            node.text = kept ? node.text : path.string();
        }
    });
}

std::string Node::path_to(std::string_view name) const {
    return path.empty() ? std::string(name) : fmt::format("{}.{}", clipped(path), name);
}

void Node::allow_only(Names keys) const {
    if (kind != Kind::table) {
        refuse_value("a table with the keys " + one_of(keys));
    }
    for (const Node& child : children) {
        if (std::ranges::find(keys, child.key) == keys.end()) {
            const std::string_view guess = nearest(child.key, keys);
            const std::string advice = is_near(child.key, guess)
                                           ? "the nearest valid one is " + in_quotes(guess)
                                           : "here it can be " + one_of(keys);
            child.refuse(fmt::format("unknown key {}; {}", in_quotes(child.path),
                                     keys.empty() ? "there are none here" : advice));
        }
    }
}

const Node* Node::find(std::string_view name) const {
    const auto found = std::ranges::find(children, name, &Node::key);
    return found == children.end() ? nullptr : &*found;
}

const Node& Node::require(std::string_view name, std::string_view wanted) const {
    if (kind != Kind::table) {
        refuse_value(fmt::format("a table with the key {}", name));
    }
    const Node* child = find(name);
    if (child == nullptr) {
        const Node missing{.path = path_to(name), .place = place};
        missing.refuse(fmt::format("{} is missing; it must be {}", missing.path, wanted));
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
    // Languages with one number type may write 5 as 5.0.
    const Result<Decimal> value = Decimal::parse(text);
    if (!value || value->scale != 0 || value->mantissa < min || value->mantissa > max) {
        refuse_value(fmt::format("an integer from {} to {}", min, max));
    }
    return static_cast<std::int64_t>(value->mantissa);
}

std::int64_t Node::integer_or(std::string_view name, std::int64_t min, std::int64_t max,
                              std::int64_t otherwise) const {
    const Node* child = find(name);
    return child != nullptr ? child->integer(min, max) : otherwise;
}

bool Node::boolean() const {
    constexpr std::array<std::string_view, 2> names{"false", "true"};
    return choice<bool>(names);
}

bool Node::flag(std::string_view name, bool otherwise) const {
    const Node* child = find(name);
    return child != nullptr ? child->boolean() : otherwise;
}

std::span<const Node> Node::one_or_more() const {
    if (kind == Kind::array && children.empty()) {
        refuse_value("a value, or a list of at least one");
    }
    return kind == Kind::array ? std::span(children) : std::span(this, 1);
}

std::span<const Node> Node::tables(std::string_view name) const {
    const Node* list = find(name);
    if (list == nullptr) {
        return {};
    }
    if (list->kind != Kind::array) {
        list->refuse(fmt::format("{} must be a list of tables{}", list->path,
                                 place.empty() ? "" : "; head each with [[" + list->path + "]]"));
    }
    return list->children;
}

void Node::refuse_value(std::string_view wanted) const {
    const bool is_hidden = kind == Kind::table || kind == Kind::array || is_secret_key(key);
    const std::string value = kind == Kind::string ? in_quotes(text) : excerpt(text);
    refuse(fmt::format("{}{} is not valid; it must be {}", path, is_hidden ? "" : " " + value,
                       wanted));
}

void Node::refuse(std::string_view problem) const {
    throw SettingsError(
        place.empty() ? std::string(problem) : fmt::format("{}: {}", place, problem), path);
}

bool is_fit_name(std::string_view name) {
    constexpr std::size_t max_name_characters = 64;
    return !name.empty() && character_count(name) <= max_name_characters && trimmed(name) == name &&
           printable(name) == name && valid_utf8(name) == name;
}

std::string read_name(const Node& node, std::string_view forbidden) {
    std::string wanted = "1 to 64 characters, without control characters or outer spaces";
    if (!forbidden.empty()) {
        wanted += fmt::format(", and none of {}", in_quotes(forbidden));
    }
    const std::string& name = node.string("a name");
    if (!is_fit_name(name) || name.find_first_of(forbidden) != std::string_view::npos) {
        node.refuse_value(wanted);
    }
    return name;
}

}  // namespace jxtp
