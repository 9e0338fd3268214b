// A value in a settings file or an API call, which knows where it stands and so can say what is
// wrong with it.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "matching/values/decimal.hpp"
#include "matching/values/json/parser.hpp"
#include "matching/values/text.hpp"
#include "server/system/settings_error.hpp"

namespace jxtp {

// Every reader throws SettingsError for a value of the wrong kind.
struct Node {
    enum class Kind : std::uint8_t { string, bare, table, array };

    Kind kind = Kind::table;
    std::string key{};
    std::string path{};   // such as "instrument.market.price"
    std::string place{};  // such as "jxtp.toml:12"; empty in a call
    std::string text{};
    std::vector<Node> children{};  // in the file's order

    // Of a very long path only the start is handed down, since each child has a copy.
    [[nodiscard]] std::string path_to(std::string_view name) const;

    // Refuses anything but a table with no other keys than these.
    void allow_only(Names keys) const;

    [[nodiscard]] const Node* find(std::string_view name) const;

    // `wanted` completes the sentence "it must be ...".
    [[nodiscard]] const Node& require(std::string_view name, std::string_view wanted) const;
    [[nodiscard]] const std::string& string(std::string_view wanted) const;
    [[nodiscard]] Decimal decimal(std::string_view wanted) const;
    [[nodiscard]] std::int64_t integer(std::int64_t min, std::int64_t max) const;

    [[nodiscard]] bool boolean() const;

    // The enumerator whose place in `names` holds the text.
    template <typename Enum>
    [[nodiscard]] Enum choice(Names names) const {
        const std::optional<Enum> value = enumerator_named<Enum>(text, names);
        if (!value) {
            refuse_value(one_of(names));
        }
        return *value;
    }

    // A list's items, or else this one value.
    [[nodiscard]] std::span<const Node> one_or_more() const;

    // These read a key that may be absent.
    [[nodiscard]] auto optional(std::string_view name, const auto& read) const {
        const Node* child = find(name);
        return child != nullptr ? std::optional(read(*child)) : std::nullopt;
    }
    template <typename Enum>
    [[nodiscard]] std::optional<Enum> optional_choice(std::string_view name, Names names) const {
        return optional(name, [&](const Node& child) { return child.choice<Enum>(names); });
    }
    [[nodiscard]] std::int64_t integer_or(std::string_view name, std::int64_t min, std::int64_t max,
                                          std::int64_t otherwise) const;
    [[nodiscard]] bool flag(std::string_view name, bool otherwise = false) const;

    // Blames this node if there is no value.
    template <typename Value>
    Value accept(const Result<Value>& value) const {  // NOLINT(modernize-use-nodiscard)
        if (!value) {
            refuse(value.refusal().reason);
        }
        return *value;
    }

    // The tables written as [[name]].
    [[nodiscard]] std::span<const Node> tables(std::string_view name) const;

    [[noreturn]] void refuse_value(std::string_view wanted) const;
    [[noreturn]] void refuse(std::string_view problem) const;
};

// `name` stands for the file in errors.
[[nodiscard]] Node parse_toml(std::string_view text, const std::string& name);

enum class Nulls : std::uint8_t { drop, keep };

// One object, without repeated keys. Blank text counts as an empty one.
[[nodiscard]] Node parse_json(std::string_view text, Nulls nulls = Nulls::drop,
                              std::size_t max_depth = JsonParser::default_depth,
                              std::size_t max_values = SIZE_MAX);
[[nodiscard]] Node node_from(Json value, Nulls nulls = Nulls::keep);
[[nodiscard]] std::string to_json(const Node& node);

// Copying is spelt out, since it is recursive.
[[nodiscard]] Node copy_of(const Node& node);

// Calls `visit` on the node and on all within it, the innermost first.
void for_each_node(Node& node, const std::function<void(Node&)>& visit);

// For settings that are to be shown, and read again somewhere else. No folder is the working one.
constexpr std::string_view secret_mask = "***";
void mask_secrets(Node& settings);
void anchor_paths(Node& settings, const std::string& folder);

// Of an account, an instrument or the like.
[[nodiscard]] std::string read_name(const Node& node, std::string_view forbidden = "");
[[nodiscard]] bool is_fit_name(std::string_view name);

// Whether a key's value must never be repeated.
[[nodiscard]] bool is_secret_key(std::string_view key);

}  // namespace jxtp
