// One account's holding in one instrument, by average cost.
#pragma once

#include <array>
#include <optional>

#include "matching/account.hpp"
#include "matching/instrument.hpp"
#include "matching/values/money.hpp"

namespace jxtp {

// No position may come within reach of 64-bit overflow, whichever of its open orders fill.
constexpr Quantity max_position{4'000'000'000'000'000'000};

// What a position's average cost goes on from.
struct CostBasis {
    Quantity amount{};
    Money cost{};
};

struct Funding;

// Its cost and its cash are without the instrument's multiplier.
struct Position {
    Account* account = nullptr;
    const Instrument* instrument = nullptr;
    std::optional<PositionId> id{};  // given by the first trade

    Quantity amount{};  // negative when short
    Money cost{};       // of `amount`, with its sign
    Money cash{};       // the sum of all cash flows; only `cost` is ever rounded

    std::array<Quantity, 2> open{};  // unfilled in resting orders, by side
    bool is_changed = false;         // by the current command
    Funding* funding = nullptr;      // null unless the account is funded

    // Books a trade; `traded` is negative for a sale.
    void apply(Price price, Quantity traded);

    // Whether the position stays within max_position if `more` and all open orders fill.
    [[nodiscard]] bool has_room(Side side, Quantity more) const;

    // Whether there is nothing to report: no holding, and no profit.
    [[nodiscard]] bool is_blank() const { return amount.is_zero() && cash == Money{}; }

    // Zero when flat.
    [[nodiscard]] Decimal average_price() const;

    [[nodiscard]] Money realized() const;
    [[nodiscard]] Money reported_profit() const {
        return realized().rounded(instrument->profit_decimals());
    }

    // What closing at `mark` would add to the realized profit.
    [[nodiscard]] Money unrealized(Decimal mark) const;

    // Negative when short.
    [[nodiscard]] Money value(Decimal mark) const;

    // Null if it trades for free.
    [[nodiscard]] const Fees* fees() const {
        const std::optional<Fees>& own = account->fees ? account->fees : instrument->fees;
        return own && !account->is_house() ? &*own : nullptr;
    }
};

}  // namespace jxtp
