// Reads a small text file as editors really save it.
#pragma once

#include <string>

#include "matching/values/refusal.hpp"
#include "server/system/settings_error.hpp"

namespace jxtp {

// UTF-8 without a byte-order mark and with LF line ends, from UTF-8, UTF-16 or UTF-32 and any line
// ends. A refusal's reason names the file.
Result<std::string> read_text_file(const std::string& path);

// The same, but it throws SettingsError.
[[nodiscard]] std::string read_users_file(const std::string& path);

}  // namespace jxtp
