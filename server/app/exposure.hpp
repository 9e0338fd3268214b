// Keeps a server that other machines can reach from letting just anybody in.
#pragma once

#include "server/app/settings.hpp"

namespace jxtp {

// Each throws SettingsError with the open door and its remedy, unless the server is on loopback or
// insecure.
void check_exposure(const Settings& settings);
void check_exposure(const AccountSettings& login, const Settings& settings);

}  // namespace jxtp
