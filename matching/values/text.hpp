// Comparing users' text, and repeating it safely in reasons and on terminals.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace jxtp {

using Names = std::span<const std::string_view>;

constexpr bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

[[nodiscard]] bool equal_ignoring_case(std::string_view a, std::string_view b);

// Of ASCII letters alone.
[[nodiscard]] std::string lower_case(std::string_view text);
[[nodiscard]] std::string upper_case(std::string_view text);

// The enumerator whose place in `names` holds `name`, in any case.
template <typename Enum>
[[nodiscard]] std::optional<Enum> enumerator_named(std::string_view name, Names names) {
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (equal_ignoring_case(name, names[index])) {
            return static_cast<Enum>(index);
        }
    }
    return std::nullopt;
}

[[nodiscard]] std::string_view trimmed(std::string_view text);

// The trimmed pieces between separators, without the empty ones.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

[[nodiscard]] bool read_integer(std::string_view text, std::int64_t& value);

// Inline, since GCC returns an optional through memory, and reading that back stalls.
[[nodiscard]] inline std::optional<std::int64_t> parse_integer(std::string_view text) {
    std::int64_t value = 0;
    return read_integer(text, value) ? std::optional(value) : std::nullopt;
}

// Code points in UTF-8 text.
[[nodiscard]] std::size_t character_count(std::string_view text);

// The text with control characters spelt as \u00XX, which a terminal cannot act on.
[[nodiscard]] std::string printable(std::string_view text);

// The length of the valid UTF-8 sequence at the front, or 0. The text must not be empty.
[[nodiscard]] std::size_t utf8_sequence_length(std::string_view text);

// The text with U+FFFD for each byte that is not part of a valid UTF-8 sequence.
[[nodiscard]] std::string valid_utf8(std::string_view text);

// Printable, and cut to a length that suits a one-line reason.
[[nodiscard]] std::string excerpt(std::string_view text);

// An excerpt in double quotes.
[[nodiscard]] std::string in_quotes(std::string_view text);

// No name is longer: 64 characters of UTF-8.
constexpr std::size_t max_name_bytes = 256;

// At most so many bytes from the front, without cutting a character in two.
[[nodiscard]] std::string_view clipped(std::string_view text, std::size_t bytes = max_name_bytes);

// The candidate fewest edits away; empty if there are no candidates.
[[nodiscard]] std::string_view nearest(std::string_view text, Names candidates);

// Whether the text could be a slip for the candidate.
[[nodiscard]] bool is_near(std::string_view text, std::string_view candidate);

// "a, b or c".
[[nodiscard]] std::string one_of(Names names);

// Of up to nine. Negative unless it is all digits.
[[nodiscard]] inline int value_of_digits(std::string_view digits) {
    int value = 0;
    for (const char digit : digits) {
        if (!is_digit(digit)) {
            return -1;
        }
        value = (value * 10) + (digit - '0');
    }
    return value;
}

}  // namespace jxtp
