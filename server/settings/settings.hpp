// Everything that configures a server, and where it comes from.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "matching/account.hpp"
#include "protocol/jxtp/session.hpp"
#include "server/house/walk.hpp"
#include "server/log.hpp"
#include "storage/options.hpp"

namespace jxtp {

// One line that says where the mistake is and what would be right.
class SettingsError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct InstrumentSettings {
    Instrument instrument;
    std::optional<WalkSettings> market{};
};

struct AccountSettings {
    Account account;
    std::string secret;
};

constexpr std::uint16_t default_jxtp_port = 7700;

struct Settings {
    StoreOptions store;
    std::string bind = "127.0.0.1";
    bool insecure = false;
    std::uint16_t jxtp_port = default_jxtp_port;
    bool any_port = false;
    std::string ready_file;
    std::uint64_t seed = 1;
    SessionOptions session;
    LogLevel log_level = LogLevel::info;
    std::vector<InstrumentSettings> instruments;
    std::vector<AccountSettings> accounts;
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
