// Everything that configures a server, and where it comes from.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "matching/account.hpp"
#include "protocol/fix/framer.hpp"
#include "protocol/jxtp/session.hpp"
#include "server/app/fix_config.hpp"
#include "server/core/clock.hpp"
#include "server/core/listings.hpp"
#include "server/net/channel/tls.hpp"
#include "server/net/link.hpp"
#include "server/session/rules/rule.hpp"
#include "server/system/log.hpp"
#include "server/system/settings_error.hpp"
#include "storage/options.hpp"

namespace jxtp {

constexpr std::uint16_t default_jxtp_port = 7700;
constexpr std::uint16_t default_http_port = 7780;
constexpr std::uint16_t default_fix_port = 9878;

enum class Port : std::uint8_t { jxtp, http, fix };

constexpr std::array<std::string_view, 3> port_names{"jxtp", "http", "fix"};

struct TlsSettings {
    std::string certificate;
    std::string key;
    std::optional<std::vector<Port>> ports;  // absent: all of them
    std::optional<TlsContext> context;

    // Nothing if the port is plain.
    [[nodiscard]] std::optional<TlsContext> on(Port port) const;
};

struct Settings {
    StoreOptions store;
    std::string bind = "127.0.0.1";
    bool insecure = false;
    std::uint16_t jxtp_port = default_jxtp_port;
    std::uint16_t http_port = default_http_port;
    std::optional<std::uint16_t> fix_port;  // if set, it beats the FIX settings' ports
    std::string fix_config;
    std::chrono::milliseconds day_end{};  // in UTC
    std::string api_token;
    std::vector<std::string> allowed_origins;
    bool any_port = false;
    std::string ready_file;
    std::uint64_t seed = 1;
    ClockSettings clock;
    bool any_instrument = false;
    std::size_t max_instruments = 1000;
    std::size_t max_accounts = 100'000;
    std::size_t max_rules = 10'000;
    std::size_t max_snapshots = 1000;
    std::size_t max_failed_logins = 100;
    std::size_t max_fix_bytes = fix::max_message_bytes;
    std::size_t max_http_bytes = std::size_t{1} << 20U;
    std::size_t traffic_size = 10'000;
    LinkLimits links;
    TlsSettings tls;
    SessionOptions session;
    LogLevel log_level = LogLevel::info;
    std::vector<InstrumentSettings> instruments;
    std::vector<AccountSettings> accounts;
    std::vector<Rule> rules;
    std::vector<FixSessionSettings> fix_sessions;  // none: every account may log on
    std::vector<std::string> warnings;             // for the log, at the start
};

using TextByName = std::map<std::string, std::string, std::less<>>;

struct SettingsSources {
    TextByName flags;        // by setting name, such as "jxtp_port"
    TextByName environment;  // by variable name, such as "JXTP_JXTP_PORT"
};

// Flags beat the environment, which beats the file. Without a file it is the demo.
[[nodiscard]] Settings load_settings(const SettingsSources& sources);

// Whether this is one of the demo's logins, which anybody can know.
[[nodiscard]] bool is_demo_login(const AccountSettings& login);

}  // namespace jxtp
