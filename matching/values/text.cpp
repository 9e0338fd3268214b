#include "matching/values/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <limits>

namespace jxtp {
namespace {

constexpr std::size_t excerpt_bytes = 80;

char lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

bool continues_character(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

// "port" is nearer to "jxtp_port" than to another four-letter word.
bool is_part_of_other(std::string_view text, std::string_view candidate) {
    text = text.substr(0, max_name_bytes + 1);
    return text.size() > 2 && (candidate.find(text) != std::string_view::npos ||
                               text.find(candidate) != std::string_view::npos);
}

// Counts insertions, deletions, changes and swaps of neighbours, ignoring case. A column of the
// usual table is one word, with a bit for each letter of the text (Myers's way, with Hyyrö's
// swaps), so a candidate costs only its own length.
class EditDistance {
public:
    explicit EditDistance(std::string_view text) : size_(std::min(text.size(), excerpt_bytes)) {
        for (std::size_t at = 0; at < size_; ++at) {
            places_.at(letter_of(text[at])) |= Bits{1} << at;
        }
    }

    [[nodiscard]] std::size_t to(std::string_view candidate) const {
        Bits rises = ~Bits{};  // where a cell is one more than the cell above it
        Bits falls = 0;
        Bits level = 0;  // where it equals the cell before it on the diagonal
        Bits earlier_matches = 0;
        for (const char letter : candidate) {
            const Bits matches = places_.at(letter_of(letter));
            const Bits swaps = ((~level & matches) << 1U) & earlier_matches;
            level = (((matches & rises) + rises) ^ rises) | matches | falls | swaps;
            const Bits gains = ((falls | ~(level | rises)) << 1U) | 1U;  // on the cell to its left
            const Bits losses = (level & rises) << 1U;
            rises = losses | ~(level | gains);
            falls = gains & level;
            earlier_matches = matches;
        }
        return candidate.size() + count(rises) - count(falls);
    }

private:
    __extension__ using Bits = unsigned __int128;
    static_assert(excerpt_bytes < 128);

    static std::size_t letter_of(char byte) { return static_cast<unsigned char>(lower(byte)); }

    [[nodiscard]] std::size_t count(Bits bits) const {
        bits &= (Bits{1} << size_) - 1;
        const int ones = std::popcount(static_cast<std::uint64_t>(bits)) +
                         std::popcount(static_cast<std::uint64_t>(bits >> 64U));
        return static_cast<std::size_t>(ones);
    }

    std::size_t size_;
    std::array<Bits, 256> places_{};  // of each letter in the text
};

}  // namespace

bool equal_ignoring_case(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b, {}, lower, lower);
}

std::string lower_case(std::string_view text) {
    std::string result(text);
    std::ranges::transform(result, result.begin(), lower);
    return result;
}

std::string upper_case(std::string_view text) {
    std::string result(text);
    std::ranges::transform(result, result.begin(), [](char letter) {
        return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
    });
    return result;
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) {
        return {};
    }
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find(separator), text.size());
        if (const std::string_view piece = trimmed(text.substr(0, end)); !piece.empty()) {
            pieces.push_back(piece);
        }
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return pieces;
}

bool read_integer(std::string_view text, std::int64_t& value) {
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc{} && stop == text.data() + text.size();
}

std::size_t character_count(std::string_view text) {
    return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

std::string printable(std::string_view text) {
    std::string result;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto byte = static_cast<unsigned char>(text[at]);
        const auto next = static_cast<unsigned char>(at + 1 < text.size() ? text[at + 1] : 0);
        if (byte < 0x20 || byte == 0x7F) {
            result += fmt::format("\\u{:04x}", byte);
        } else if (byte == 0xC2 && next >= 0x80 && next <= 0x9F) {  // the second control block
            result += fmt::format("\\u{:04x}", next);
            ++at;
        } else {
            result += text[at];
        }
    }
    return result;
}

std::size_t utf8_sequence_length(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text.front());
    const auto length = static_cast<std::size_t>(std::countl_one(lead));
    if (length == 0) {
        return 1;
    }
    if (length == 1 || length > 4 || length > text.size() ||
        !std::ranges::all_of(text.substr(1, length - 1), continues_character)) {
        return 0;
    }
    std::uint32_t code = lead & (0x7FU >> length);
    for (const char byte : text.substr(1, length - 1)) {
        code = (code << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    constexpr std::array<std::uint32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
    const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least.at(length) && code <= 0x10FFFF && !is_surrogate ? length : 0;
}

std::string valid_utf8(std::string_view text) {
    std::string result;
    result.reserve(text.size());
    while (!text.empty()) {
        const std::size_t length = utf8_sequence_length(text);
        result += length > 0 ? text.substr(0, length) : "\uFFFD";
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

std::string_view clipped(std::string_view text, std::size_t bytes) {
    while (bytes > 0 && bytes < text.size() && continues_character(text[bytes])) {
        --bytes;
    }
    return text.substr(0, bytes);
}

std::string excerpt(std::string_view text) {
    if (text.size() <= excerpt_bytes) {
        return printable(valid_utf8(text));
    }
    return printable(valid_utf8(clipped(text, excerpt_bytes))) + "...";
}

std::string in_quotes(std::string_view text) {
    return fmt::format("\"{}\"", excerpt(text));
}

std::string_view nearest(std::string_view text, Names candidates) {
    const EditDistance edits(text);
    std::string_view best;
    std::size_t best_distance = std::numeric_limits<std::size_t>::max();
    for (const std::string_view candidate : candidates) {
        std::size_t distance = 2 * edits.to(candidate);
        if (is_part_of_other(text, candidate)) {
            distance = std::min<std::size_t>(distance, 3);
        }
        if (distance < best_distance) {
            best = candidate;
            best_distance = distance;
        }
    }
    return best;
}

bool is_near(std::string_view text, std::string_view candidate) {
    return is_part_of_other(text, candidate) ||
           EditDistance(text).to(candidate) <= (text.size() + 1) / 3;
}

std::string one_of(Names names) {
    std::string list;
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (index > 0) {
            list += index + 1 == names.size() ? " or " : ", ";
        }
        list += names[index];
    }
    return list;
}

}  // namespace jxtp
