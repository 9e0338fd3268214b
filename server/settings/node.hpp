// A value in a settings file, which knows where it stands and so can say what is wrong with it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "matching/decimal.hpp"
#include "matching/text.hpp"

namespace jxtp {

// Every reader throws SettingsError for a value of the wrong kind.
struct Node {
    enum class Kind : std::uint8_t { string, bare, table, array };

    Kind kind = Kind::table;
    std::string key;
    std::string path;   // such as "instrument.market.price"
    std::string place;  // such as "jxtp.toml:12"
    std::string text;
    std::vector<Node> children;  // in the file's order

    // Refuses anything but a table with no other keys than these.
    void allow_only(Names keys) const;

    [[nodiscard]] const Node* find(std::string_view name) const;

    // `wanted` completes the sentence "it must be ...".
    [[nodiscard]] const Node& require(std::string_view name, std::string_view wanted) const;
    [[nodiscard]] const std::string& string(std::string_view wanted) const;
    [[nodiscard]] Decimal decimal(std::string_view wanted) const;
    [[nodiscard]] std::int64_t integer(std::int64_t min, std::int64_t max) const;

    // The tables written as [[name]].
    [[nodiscard]] std::span<const Node> tables(std::string_view name) const;

    [[noreturn]] void refuse_value(std::string_view wanted) const;
    [[noreturn]] void refuse(std::string_view problem) const;
};

// `name` stands for the file in errors.
[[nodiscard]] Node parse_toml(std::string_view text, const std::string& name);

}  // namespace jxtp
