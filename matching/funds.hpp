// A funded account's cash, and what its orders and positions make of it.
#pragma once

#include <map>
#include <string>

#include "matching/ledger.hpp"
#include "matching/reservations.hpp"

namespace jxtp {

constexpr std::size_t max_currencies = 200;

// Of one position at its mark, or the sum of several.
struct Valuation {
    Money paid{};        // the value of what is paid in full
    Money unrealized{};  // these three are of what is margined
    Money margin{};
    Money maintenance{};
};

// All that is stored of a CashAccount.
struct SavedCash {
    const Account* account = nullptr;
    std::string currency{};
    std::int64_t id = 0;  // given when there is first something to store
    Money cash{};
    Money fees{};
    bool is_called = false;  // for margin
};

// One account's money in one currency.
struct CashAccount : SavedCash {
    Money reserved{};
    Valuation held{};
    bool is_changed = false;  // by the current command
    bool follows_rate = false;

    // Whether there is nothing to report.
    [[nodiscard]] bool is_blank() const {
        return id == 0 && reserved.is_zero() && held.paid.is_zero() && held.margin.is_zero() &&
               currency != account->currency;
    }
};

// What one position and its orders add to their CashAccount.
struct Funding {
    const Position* position = nullptr;
    CashAccount* cash = nullptr;
    std::array<Reservations, 2> orders{};  // by side

    Money reserved{};
    Valuation held{};
    std::optional<Decimal> mark{};  // that `held` is at
    bool is_stale = true;           // the position has changed since
    bool has_new_orders = true;     // or a new position to set them against, since `reserved`
    bool is_held = false;

    Reservations& change(Side side) {
        has_new_orders = true;
        return orders.at(index_of(side));
    }
};

struct Funds {
    std::map<std::string, CashAccount, std::less<>> cash{};
    std::map<InstrumentId, Funding> fundings{};
    std::int64_t holdings = 0;  // positions that are not flat
    bool uses_margin = false;   // it has had an order or a position in a margined instrument
    bool is_liquidating = false;
    bool is_to_be_reviewed = false;
};

}  // namespace jxtp
