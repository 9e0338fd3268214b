// What configures the FIX gateway and each of its sessions.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "protocol/fix/framer.hpp"
#include "protocol/fix/session.hpp"
#include "server/core/listings.hpp"
#include "server/fix/dialect.hpp"
#include "server/fix/schedule.hpp"
#include "server/system/machine.hpp"

namespace jxtp {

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
    std::string dialect{};                         // empty: the account's, or else the server's
};

struct FixSettings {
    std::vector<FixSessionSettings> fix_sessions;  // none: every account may log on
    std::vector<Dialect> dialects{Dialect{}, standard_dialect()};
    std::string dialect = "none";
    int patience_percent = fix::SessionOptions().patience_percent;  // without `fix_sessions`
    std::size_t max_fix_bytes = fix::max_message_bytes;

    // Null if there is none of that name.
    [[nodiscard]] const Dialect* dialect_named(std::string_view name) const;
};

// For a session whose account does not exist yet.
[[nodiscard]] AccountSettings account_of(const FixSessionSettings& session, Machine& machine);

}  // namespace jxtp
