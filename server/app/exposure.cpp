#include "server/app/exposure.hpp"

#include <fmt/core.h>

#include "matching/values/text.hpp"
#include "server/core/read_listings.hpp"
#include "server/net/channel/address.hpp"

namespace jxtp {
namespace {

void refuse_if_exposed(const Settings& settings, const std::string& door, std::string field = {}) {
    if (!settings.insecure && !is_loopback(settings.bind)) {
        throw SettingsError(
            fmt::format("bind {} is open to other machines, and {}, or pass --insecure",
                        settings.bind, door),
            std::move(field));
    }
}

}  // namespace

void check_exposure(const AccountSettings& login, const Settings& settings) {
    const std::string name = printable(login.account.name);
    if (login.takes_any_key) {
        refuse_if_exposed(
            settings, fmt::format("account {} takes any key; remove its any_key", name), "any_key");
    }
    if (is_demo_login(login)) {
        refuse_if_exposed(
            settings,
            fmt::format("account {} has the demo's secret; give it another with --config", name),
            "secret");
    }
    if (!login.needs_fix_password && settings.fix_sessions.empty()) {
        refuse_if_exposed(
            settings,
            fmt::format("account {} needs no FIX password; remove its fix_password", name),
            "fix_password");
    }
}

void check_exposure(const Settings& settings) {
    for (const AccountSettings& login : settings.accounts) {
        check_exposure(login, settings);
    }
    for (const FixSessionSettings& session : settings.fix_sessions) {
        if (!session.password && !is_loopback(session.bind)) {
            refuse_if_exposed(
                settings,
                fmt::format("the FIX session of {} needs no password; give it a JxtpPassword",
                            printable(session.options.their_id)));
        }
    }
    if (settings.api_token.empty()) {
        refuse_if_exposed(settings, "the control API has no token; set api_token");
    }
}

}  // namespace jxtp
