// The settings of one instrument, and of one account.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "matching/account.hpp"
#include "server/core/hours.hpp"
#include "server/feeds/walk.hpp"

namespace jxtp {

struct Recording;

struct InstrumentSettings {
    Instrument instrument;
    std::optional<WalkSettings> market{};
    bool is_automatic = false;                  // listed by any_instrument
    std::shared_ptr<const Recording> replay{};  // instead of a walk
    Hours hours{};
};

struct StartingPosition {
    std::string symbol;
    Quantity amount;  // negative when short
    Decimal price;
};

struct OpeningCash {
    std::string currency;
    Decimal amount;
};

// Among those that a drop copy copies.
constexpr std::string_view every_account = "*";

struct AccountSettings {
    Account account;
    std::string secret;
    std::vector<StartingPosition> positions{};
    bool needs_fix_password = true;
    bool cancels_on_disconnect = false;
    bool takes_any_key = false;
    std::string dialect{};
    std::vector<std::string> copies{};  // the accounts whose reports it gets, instead of trading
    std::vector<OpeningCash> cash{};
};

}  // namespace jxtp
