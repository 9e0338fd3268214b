// Who trades.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "matching/limits.hpp"
#include "matching/rates.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

// The simulated counterparty is an account like any other, but nobody can log in to it.
constexpr AccountId house_account{0};
constexpr std::string_view house_name = "house";

struct AccountLimits {
    std::int64_t open_orders = 1'000'000;
    RiskLimits risk{};
};

struct Account {
    std::string name;
    AccountLimits limits{};
    SelfTradePrevention self_trade_prevention = SelfTradePrevention::off;
    AccountId id{};
    std::int64_t open_orders = 0;
    std::optional<Fees> fees{};  // instead of each instrument's

    // It has cash, and can trade no more than that allows.
    bool is_funded = false;
    std::string currency{};   // that all its others count towards, if any
    bool liquidates = false;  // at a margin call

    [[nodiscard]] bool is_house() const { return id == house_account; }
};

}  // namespace jxtp
