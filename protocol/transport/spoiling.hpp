// Spoils one message as a rule says, for the server and the proxy alike. Whatever is done to it,
// every reader still finds the next.
#pragma once

#include <chrono>
#include <string>

#include "protocol/transport/transport.hpp"

namespace jxtp {

struct Spoiling {
    std::int64_t skipped_numbers = 0;  // before it. This one is for whoever numbers it
    std::int64_t copies = 0;           // that follow it
    bool garbles = false;
    std::uint64_t pick = 0;  // of the character to garble

    // For FIX alone.
    std::int64_t lowered_number = 0;
    std::chrono::milliseconds staleness{};
    int length_error = 0;
    unsigned checksum_error = 0;
    bool alters_amounts = false;  // which only the wrong CheckSum gives away

    [[nodiscard]] bool changes_fields() const {
        return lowered_number != 0 || staleness.count() != 0 || length_error != 0 ||
               checksum_error != 0;
    }
    [[nodiscard]] bool is_unreadable() const {
        return garbles || length_error != 0 || checksum_error != 0;
    }
    [[nodiscard]] bool changes_bytes() const { return copies != 0 || garbles || changes_fields(); }
};

// For a line of JSON that has been appended at `start`. Returns it without its copies.
std::string_view spoil_json(std::string& out, std::size_t start, const Spoiling& spoiling);

// Appends a sound tag=value message in the transport's encoding, and may change `message`. Returns
// what a reader should be shown of it.
std::string_view append_spoiled(std::string& out, fix::Transport& transport, std::string& message,
                                const Spoiling& spoiling);

}  // namespace jxtp
