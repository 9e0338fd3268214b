// Everything that configures a server, and where it comes from.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/app/read_events.hpp"
#include "server/core/settings.hpp"
#include "server/fix/settings.hpp"
#include "server/monitor/access.hpp"
#include "server/net/channel/tls.hpp"
#include "server/system/log.hpp"
#include "server/system/settings_error.hpp"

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

// Each part declares its own, and sees no other's.
struct Settings : CoreSettings, SessionSettings, HttpSettings, FixSettings {
    bool insecure = false;
    std::uint16_t jxtp_port = default_jxtp_port;
    std::uint16_t http_port = default_http_port;
    std::optional<std::uint16_t> fix_port;  // if set, it beats the FIX settings' ports
    std::string fix_config;
    bool any_port = false;
    std::string ready_file;
    std::string record;
    std::string definition;  // JSON without secrets, for the recording: the flags, and the `config`
    TlsSettings tls;
    std::vector<TimedCall> events;
    LogLevel log_level = LogLevel::info;
    std::vector<std::string> warnings;  // for the log, at the start
};

using TextByName = std::map<std::string, std::string, std::less<>>;

struct SettingsSources {
    TextByName flags;        // by setting name, such as "jxtp_port"
    TextByName environment;  // by variable name, such as "JXTP_JXTP_PORT"
};

// TOML, or the same as one JSON object.
[[nodiscard]] Node read_settings_file(const std::string& path);

// Flags beat the environment, which beats the file. Without a file it is the demo.
[[nodiscard]] Settings load_settings(const SettingsSources& sources);

}  // namespace jxtp
