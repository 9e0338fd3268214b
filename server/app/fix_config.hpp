// One FIX session's settings, and the QuickFIX acceptor's file that they can come from.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "protocol/fix/session.hpp"
#include "server/fix/schedule.hpp"

namespace jxtp {

struct AccountSettings;
struct Settings;

struct FixSessionSettings {
    fix::SessionOptions options;
    std::string account;  // empty in a template that takes it from the client's CompID
    std::optional<std::string> password{};
    bool is_template = false;  // or made from one
    bool is_echo = false;
    bool keeps_messages = true;
    bool cancels_on_disconnect = false;
    std::uint16_t port = 0;
    std::optional<Schedule> schedule{};  // its numbers start again with each span
    std::optional<Schedule> logon_hours{};
    std::vector<std::string> allowed_addresses{};  // empty: any
    std::string bind{};                            // empty: the server's
};

// For a session whose account does not exist yet.
[[nodiscard]] AccountSettings account_of(const FixSessionSettings& session);

// Adds the file's sessions, the accounts that they need, and a warning about keys that do nothing.
// Throws SettingsError.
void read_fix_config(const std::string& path, Settings& settings);

}  // namespace jxtp
