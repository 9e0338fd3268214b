// The client's command language, and the message that each command stands for.
#pragma once

#include <chrono>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "matching/values/types.hpp"

namespace jxtp {

// A JSON object, which may lack `time` and `seq`.
struct SendMessage {
    std::string json;
};

struct LogIn {
    std::string account;
    std::string secret;
};

struct Wait {
    std::chrono::milliseconds duration;
};

struct ShowHelp {};
struct Quit {};

using ShellAction = std::variant<SendMessage, LogIn, Wait, ShowHelp, Quit>;

// Throws UsageError, with the command's usage.
[[nodiscard]] ShellAction parse_command(std::string_view command, Timestamp now);

// Whether a line has a login in it, and so must stay out of the history.
[[nodiscard]] bool may_hold_secret(std::string_view line);

[[nodiscard]] std::string command_help();
[[nodiscard]] std::span<const std::string_view> command_names();

}  // namespace jxtp
