// The settings that are one value each. One entry makes a flag, a variable and a key in the file.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "server/app/settings.hpp"

namespace jxtp {

enum class OptionKind : std::uint8_t { toggle, value, path, list };

struct Option {
    std::string_view name;
    OptionKind kind;
    std::string_view placeholder;
    std::string_view help;
    std::string_view wanted;  // completes "it must be ..."

    // Returns whether the text was valid.
    bool (*set)(Settings& settings, std::string_view text);

    bool is_limit = false;
};

[[nodiscard]] std::span<const Option> server_options();

// "jxtp_port" is "--jxtp-port" and "JXTP_JXTP_PORT".
[[nodiscard]] std::string flag_name(std::string_view setting);
[[nodiscard]] std::string variable_name(std::string_view setting);

}  // namespace jxtp
