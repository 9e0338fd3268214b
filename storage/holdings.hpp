// What accounts hold, as it is stored. Its text belongs to the row that it was read from.
#pragma once

#include <optional>
#include <string_view>

#include "matching/values/money.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

struct PositionRecord {
    PositionId id{};
    std::string_view account;
    std::string_view instrument;
    Decimal amount;
    Decimal price;
    Money realized;
    Money cost;
    Money cash;
    std::string_view currency;  // empty if it has not changed since version 1
    std::optional<Decimal> multiplier;
    std::optional<bool> is_margined;  // only if its account is funded
};

struct BalanceRecord {
    std::int64_t id = 0;
    std::string_view account;
    std::string_view currency;
    Money cash;
    Money fees;
    bool is_called = false;
};

}  // namespace jxtp
