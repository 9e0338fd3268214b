// The lines of our own logs: "TIME #CONNECTION @EXCHANGE_TIME > MESSAGE". The proxy's have no
// exchange time, and only a recording has notes.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "matching/values/json/json.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

enum class Arrow : char { from_client = '>', to_client = '<', note = '*' };

struct Stamp {
    std::int64_t connection = 0;
    std::optional<std::int64_t> clock{};  // in epoch milliseconds
    Arrow arrow = Arrow::note;
};

void append_stamp(std::string& out, Timestamp real_time, const Stamp& stamp);

// Takes all that stands before a message on its line.
[[nodiscard]] std::optional<Stamp> read_stamp(std::string_view prefix);

// Ends the line with the message, which has had its secrets masked. Text that is no message, or
// would break the line, goes as {"bytes":"…"}, with a character for each byte.
void append_logged(std::string& out, std::string_view text);

// Undoes that.
[[nodiscard]] std::optional<std::string> bytes_in(Json wrapper);

}  // namespace jxtp
