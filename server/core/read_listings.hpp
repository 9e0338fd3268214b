// Reads one instrument or one account from the settings or from the control API.
#pragma once

#include "server/core/listings.hpp"
#include "server/feeds/read_grid.hpp"
#include "server/system/node.hpp"

namespace jxtp {

// That of an instrument whose settings name none.
[[nodiscard]] std::string quote_currency(std::string_view symbol);

// A file to replay is relative to `folder`.
[[nodiscard]] InstrumentSettings read_instrument(const Node& table, const std::string& folder = "");
[[nodiscard]] AccountSettings read_account(const Node& table, const InstrumentLookup& instruments,
                                           std::span<const std::string> dialects);
[[nodiscard]] std::string read_dialect_name(const Node& node,
                                            std::span<const std::string> dialects);

[[nodiscard]] std::string read_account_name(const Node& node);

// Whether this is one of the demo's logins, which anybody can know.
[[nodiscard]] bool is_demo_login(const AccountSettings& login);

}  // namespace jxtp
