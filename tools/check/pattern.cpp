#include "tools/check/pattern.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::array<Text, 4> operator_names{"$min", "$max", "$contains", "$length"};

bool has_operators(const Node& pattern) {
    return pattern.kind == Node::Kind::table &&
           std::ranges::any_of(pattern.children,
                               [](const Node& child) { return child.key.starts_with('$'); });
}

bool is_scalar(const Node& node) {
    return node.kind == Node::Kind::string || node.kind == Node::Kind::bare;
}

bool is_null(const Node& node) {
    return node.kind == Node::Kind::bare && node.text == "null";
}

// Unordered unless both are decimals.
std::partial_ordering compare_numbers(const Node& a, const Node& b) {
    const Result<Decimal> left = Decimal::parse(a.text);
    const Result<Decimal> right = Decimal::parse(b.text);
    const std::optional<Decimal> gap = left && right ? left->minus(*right) : std::nullopt;
    return gap ? gap->mantissa <=> 0 : std::partial_ordering::unordered;
}

// 1.13 and "1.1300" are the same price, but "07" and "7" are two ids.
bool are_equal(const Node& pattern, const Node& value) {
    const bool is_id = pattern.key == "order" || pattern.key == "id" || pattern.key.ends_with("ID");
    return is_scalar(value) &&
           (pattern.text == value.text || (!is_id && compare_numbers(pattern, value) == 0));
}

bool satisfies(const Node& test, const Node& value) {
    if (test.key == "$contains") {
        return value.text.find(test.text) != Text::npos;
    }
    if (test.key == "$length") {
        return value.kind == Node::Kind::array &&
               parse_integer(test.text) == std::ssize(value.children);
    }
    return test.key == "$min" ? compare_numbers(value, test) >= 0
                              : compare_numbers(value, test) <= 0;
}

std::string shown(const Node& node) {
    return is_null(node) ? "nothing" : excerpt(to_json(node));
}

// NOLINTNEXTLINE(misc-no-recursion): the parser limits the nesting
void compare(const Node& pattern, const Node* value, const std::string& path,
             std::vector<std::string>& lines) {
    const auto note = [&](const std::string& wanted, const std::string& got) {
        lines.push_back(fmt::format("{}: expected {}, got {}",
                                    path.empty() ? "the whole" : printable(path), wanted, got));
    };
    const auto below = [&](const std::string& key) {
        return path.empty() ? key : path + "." + key;
    };
    if (value == nullptr || is_null(pattern)) {
        if ((value == nullptr) != is_null(pattern)) {
            note(shown(pattern), value == nullptr ? "nothing" : shown(*value));
        }
    } else if (has_operators(pattern)) {
        if (!std::ranges::all_of(pattern.children,
                                 [&](const Node& test) { return satisfies(test, *value); })) {
            note(shown(pattern), shown(*value));
        }
    } else if (is_scalar(pattern) ? !are_equal(pattern, *value) : pattern.kind != value->kind) {
        note(shown(pattern), shown(*value));
    } else if (pattern.kind == Node::Kind::table) {
        for (const Node& child : pattern.children) {
            compare(child, value->find(child.key), below(child.key), lines);
        }
    } else {
        if (pattern.children.size() != value->children.size()) {
            note(fmt::format("{} items", pattern.children.size()),
                 std::to_string(value->children.size()));
        }
        for (std::size_t index = 0;
             index < std::min(pattern.children.size(), value->children.size()); ++index) {
            compare(pattern.children[index], &value->children[index], below(std::to_string(index)),
                    lines);
        }
    }
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): the parser limits the nesting
void check_pattern(const Node& pattern) {
    if (has_operators(pattern)) {
        pattern.allow_only(operator_names);
    }
    for (const Node& child : pattern.children) {
        if (child.key.starts_with('$') && !is_scalar(child)) {
            child.refuse_value("a number or text");
        }
        check_pattern(child);
    }
}

std::vector<std::string> differences(const Node& pattern, const Node& value) {
    std::vector<std::string> lines;
    compare(pattern, &value, "", lines);
    return lines;
}

const Node* find_field(const Node& value, std::string_view path) {
    const Node* node = &value;
    for (const Text key : split(path, '.')) {
        if (node->kind == Node::Kind::array) {
            const std::int64_t index = parse_integer(key).value_or(-1);
            node = index >= 0 && index < std::ssize(node->children)
                       ? &node->children[static_cast<std::size_t>(index)]
                       : nullptr;
        } else {
            node = node->find(key);
        }
        if (node == nullptr) {
            break;
        }
    }
    return node;
}

}  // namespace jxtp
