// A funded account's balances, and the rates at which its currencies count towards its own.
#pragma once

#include "matching/venue.hpp"

namespace jxtp {

// The pair through which this cash counts towards its account's currency, or null.
[[nodiscard]] const Market* pair_for(const Venue& venue, const CashAccount& cash);

// Where it counts: in the account's currency if there is a rate, and else by itself.
[[nodiscard]] const CashAccount& pool_of(const Venue& venue, const CashAccount& cash);

// A sum in that cash's currency, in the currency of its pool.
[[nodiscard]] Money in_pool(const Venue& venue, const CashAccount& cash, const Money& sum);

// In the account's own currency, all but `cash` and `fees` include the other currencies.
[[nodiscard]] Balance balance_of(const Venue& venue, const CashAccount& cash);

[[nodiscard]] std::string margin_call_text(std::string_view currency, const Balance& balance);

// Visits each currency that the account has something in, with its Balance.
void for_each_balance(const Venue& venue, AccountId account, const auto& visit) {
    for (const auto& [currency, cash] : venue.funds(account).cash) {
        if (!cash.is_blank()) {
            visit(currency, balance_of(venue, cash));
        }
    }
}

}  // namespace jxtp
