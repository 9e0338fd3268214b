// How the fuzz targets cut up their input, and say that a property does not hold.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "matching/values/hash.hpp"
#include "matching/values/text.hpp"

namespace jxtp::fuzz {

using Text = std::string_view;
using Lines = std::vector<std::string>;

[[noreturn]] inline void fail(Text property, Text evidence) {
    throw std::logic_error("it does not hold that " + std::string(property) + ": " +
                           printable(evidence));
}

inline void require(bool holds, Text property, Text evidence) {
    if (!holds) {
        fail(property, evidence);
    }
}

inline void require_same(const Lines& first, const Lines& second, Text property) {
    const auto [one, other] = std::ranges::mismatch(first, second);
    if (one != first.end() || other != second.end()) {
        fail(property, (one != first.end() ? *one : "nothing") + " <> " +
                           (other != second.end() ? *other : "nothing"));
    }
}

// A reason goes to logs and terminals, which would act on control characters.
inline void require_one_line(Text reason) {
    require(!reason.empty() && printable(reason) == reason, "a reason is one plain line", reason);
}

// Takes the text up to the next `mark` from the front, and the mark with it.
inline Text take_until(Text& text, char mark) {
    const Text taken = text.substr(0, text.find(mark));
    text.remove_prefix(std::min(text.size(), taken.size() + 1));
    return taken;
}

// The cuts depend on the input alone, so that a failure can be repeated.
inline std::vector<Text> pieces_of(Text input) {
    const std::uint64_t seed = hash_bytes(0, input);
    const std::uint64_t longest = std::uint64_t{1} << (seed % 7);
    std::vector<Text> pieces;
    while (!input.empty()) {
        pieces.push_back(input.substr(0, 1 + (mix(seed, pieces.size()) % longest)));
        input.remove_prefix(pieces.back().size());
    }
    return pieces;
}

}  // namespace jxtp::fuzz
