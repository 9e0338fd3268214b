// A FIX message as its fields, in the order in which they came.
#pragma once

#include <algorithm>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "matching/values/text.hpp"
#include "protocol/fix/tags.hpp"

namespace jxtp::fix {

constexpr char soh = '\x01';
constexpr int first_user_tag = 5000;
constexpr int first_later_tag = 40'000;  // from here the standard has tags again

[[nodiscard]] constexpr bool has_utf16_mark(std::string_view value) {
    return value.starts_with("\xFF\xFE") || value.starts_with("\xFE\xFF");
}

[[nodiscard]] constexpr bool breaks_plain_field(char byte) {
    return byte == soh || byte == '\0';
}

// Whether the value can do without a length before it.
[[nodiscard]] constexpr bool fits_plain_field(std::string_view value) {
    return !has_utf16_mark(value) &&
           std::ranges::none_of(value, [](char byte) { return breaks_plain_field(byte); });
}

struct Field {
    int tag;
    std::string_view value;
    bool is_data = false;  // its length was given, so it may hold any byte
};

constexpr bool is_wide_encoding(std::string_view name) {
    return name.starts_with("UTF-16") || name.starts_with("UTF-32");
}

// It points into the text that it was parsed from.
struct Message {
    std::string_view text;
    std::vector<Field> fields;

    // By a tag's lowest byte, as the parser finds them. Most tags that are asked for are not there.
    std::bitset<256> absent{};

    [[nodiscard]] std::optional<std::string_view> find(int wanted) const {
        if (absent[static_cast<std::uint8_t>(wanted)]) {
            return std::nullopt;
        }
        for (const Field& field : fields) {
            if (field.tag == wanted) {
                return field.value;
            }
        }
        return std::nullopt;
    }

    // The first value with this tag; empty if there is none.
    [[nodiscard]] std::string_view operator[](int wanted) const {
        return find(wanted).value_or("");
    }

    [[nodiscard]] std::optional<std::int64_t> integer(int wanted) const {
        return parse_integer((*this)[wanted]);
    }
    [[nodiscard]] bool flag(int wanted) const { return (*this)[wanted] == "Y"; }
    [[nodiscard]] std::string_view type() const { return (*this)[tag::msg_type]; }

    [[nodiscard]] bool declares_wide_text() const {
        return is_wide_encoding((*this)[tag::message_encoding]);
    }
};

// Only Signature's length does not have the tag before its own.
constexpr int length_tag_of(int data_tag) {
    return data_tag == 89 ? 93 : data_tag - 1;
}

// Whether the session layer deals with it.
constexpr bool is_session_type(std::string_view type) {
    return type.size() == 1 && std::string_view("012345A").find(type) != std::string_view::npos;
}

}  // namespace jxtp::fix
