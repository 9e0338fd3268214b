// The movements of funded accounts' cash, and the balances that they lead to.
#pragma once

#include <array>
#include <string_view>

#include "matching/account.hpp"
#include "matching/values/money.hpp"

namespace jxtp {

enum class EntryKind : std::uint8_t {
    opening,
    transfer,
    trade,   // the value of what is paid in full
    profit,  // that a margined position has realized
    fee,
};

constexpr std::array<std::string_view, 5> entry_kind_names{"opening", "transfer", "trade", "profit",
                                                           "fee"};

struct LedgerEntry {
    std::int64_t id = 0;
    std::string_view account{};
    std::string_view currency{};
    EntryKind kind = EntryKind::transfer;
    Money amount{};  // what the account gains
    TradeId trade{};
    std::string_view instrument{};
    Timestamp time{};
};

// An entry and the fee that goes with it, each against the house. Its ids are `id` and the next
// three, so one row stands for all of a match's entries, and they cannot fail to balance.
struct Movement : LedgerEntry {
    static constexpr std::int64_t ids = 4;

    Money fee{};

    // In the order of their ids. Nothing is entered for a sum of zero.
    void for_each_entry(const auto& visit) const {
        LedgerEntry entry = *this;
        const auto enter_twice = [&](EntryKind own_kind, const Money& gain) {
            entry.kind = own_kind;
            for (const bool is_own : {true, false}) {
                entry.account = is_own ? account : house_name;
                entry.amount = is_own ? gain : -gain;
                if (!gain.is_zero()) {
                    visit(entry);
                }
                ++entry.id;
            }
        };
        enter_twice(kind, amount);
        enter_twice(EntryKind::fee, -fee);
    }
};

// Of one account in one currency.
struct Balance {
    Money cash{};
    Money reserved{};  // for open orders
    Money margin{};    // that positions tie up
    Money maintenance{};
    Money available{};
    Money equity{};
    Money fees{};  // that it has paid, less rebates
    bool is_called = false;
};

}  // namespace jxtp
