// Reads one instrument or one account from the settings.
#pragma once

#include "server/settings/node.hpp"
#include "server/settings/settings.hpp"

namespace jxtp {

[[nodiscard]] InstrumentSettings read_instrument(const Node& table);
[[nodiscard]] AccountSettings read_account(const Node& table);

}  // namespace jxtp
