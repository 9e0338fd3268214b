// Reads a QuickFIX acceptor's settings file.
#pragma once

#include <string>

#include "server/app/settings.hpp"

namespace jxtp {

// Adds the file's sessions, the accounts that they need, and a warning about keys that do nothing.
// Throws SettingsError.
void read_fix_config(const std::string& path, Settings& settings);

}  // namespace jxtp
