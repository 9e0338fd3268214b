// A tag=value message as logs show it, with anything standing for SOH.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace jxtp::fix {

// Enough to see whether a message starts.
constexpr std::size_t logged_head_bytes = 40;

// What follows BeginString, if a message starts at the front.
[[nodiscard]] std::optional<std::string_view> separator_at(std::string_view text);

struct Extent {
    std::size_t size;
    bool is_certain;  // more bytes could not change it
    bool has_checksum;
    std::size_t read_in_vain = 0;  // bytes, for a wrong BodyLength
};

// Where the message at the front ends: by its BodyLength if that is within `reach`, or else at its
// CheckSum, the next message or the end of its line.
[[nodiscard]] Extent extent_of(std::string_view text, std::string_view separator,
                               std::size_t reach);

// With SOH again. A separator that no field follows is part of a value.
[[nodiscard]] std::string restored(std::string_view message, std::string_view separator);

// Adds what is wrong with its BodyLength and CheckSum, with the right values.
void check_frame(std::string_view message, std::vector<std::string>& problems);

}  // namespace jxtp::fix
