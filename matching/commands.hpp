// What can be asked of the engine, as plain values. Text and spans need only outlive the call.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "matching/order.hpp"
#include "matching/saved_state.hpp"
#include "matching/script.hpp"
#include "matching/values/decimal.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

struct NewOrder {
    AccountId account{};
    std::optional<ClientId> id{};  // absent: the exchange assigns one
    std::string_view instrument{};
    Decimal amount{};                // negative sells
    std::optional<Decimal> price{};  // absent: a market order
    Mode mode = Mode::gtc;
    std::optional<Expiration> expiration{};
    std::optional<Script> script{};  // decides the order's fate instead of the book
    std::uint32_t session = 0;       // these five are kept in the order
    bool is_day = false;
    std::string_view echo{};
    PlainInstructions instructions{};
    Tether tether{};
    bool is_uptick_exempt = false;
};

struct CancelOrder {
    AccountId account{};
    std::string_view order;
    std::string_view new_id{};  // one more id for the order, which must be no other's
};

struct AmendOrder {
    AccountId account{};
    std::string_view order;
    std::optional<Decimal> price{};
    std::optional<Decimal> amount{};  // the new total, fills included
    std::string_view new_id{};        // one more id for the order, which must be free
    std::optional<Decimal> stop_price{};
    bool is_uptick_exempt = false;
};

// Cancels those of an account's open orders that fit all that is given.
struct CancelAll {
    AccountId account{};
    std::optional<std::string_view> instrument{};
    std::optional<Side> side{};
    Tether tether{};
};

// Fills an open order against the house now, whatever the parts' delays.
struct FillOrder {
    AccountId account{};
    std::string_view order;
    Script script;
};

// Ends an open order unasked: rejected if there is a `rejection`, or else cancelled.
struct DropOrder {
    AccountId account{};
    std::string_view order;
    std::optional<Refusal> rejection{};
};

// Lets a held order into the book, and ends its script.
struct ReleaseOrder {
    AccountId account{};
    std::string_view order;
};

// Takes a client's trade back or, with a price, makes it again at that one.
struct Revision {
    TradeId trade{};
    std::optional<Price> price;
};

// For trades of the last command that was no revision, at once after it. They are settled with the
// house, so that the other side of each keeps it.
struct ReviseTrades {
    std::span<const Revision> revisions;
};

// Replaces all of the house's orders in one book, and numbers them by their places unless they have
// ids. They must not cross each other, and each side must be best first.
struct QuoteHouse {
    InstrumentId instrument{};
    std::span<const HouseOrder> orders;
    // If not, it is a move that was quoted before: its orders keep their places, and those that
    // would trade are left out.
    bool may_trade = true;
};

// It joins the back of its queue, after trading with any clients that it reaches.
struct AddHouseOrder {
    InstrumentId instrument{};
    HouseOrder order;
};

// It keeps its place, unless nothing is left of it.
struct ReduceHouseOrder {
    InstrumentId instrument{};
    OrderId order{};
    Quantity by;
};

struct DeleteHouseOrder {
    InstrumentId instrument{};
    OrderId order{};
};

struct SetMarket {
    InstrumentId instrument{};
    MarketState state;
};

// For a market that has just opened or resumed: the house's waiting orders enter the book, and each
// stop is judged as if it arrived now.
struct ResumeTrading {
    InstrumentId instrument{};
};

// Gives accounts holdings that they did not trade for.
struct SetPositions {
    std::span<const Position> positions;
};

// Replaces the orders and positions of one account, or of all.
struct Restore {
    std::optional<AccountId> account;
    SavedState state;
};

// Asks for nothing, so that only the expiries and steps due by the command's time happen.
struct PassTime {};

using Command =
    std::variant<NewOrder, CancelOrder, AmendOrder, CancelAll, FillOrder, DropOrder, ReleaseOrder,
                 ReviseTrades, QuoteHouse, AddHouseOrder, ReduceHouseOrder, DeleteHouseOrder,
                 SetMarket, ResumeTrading, SetPositions, Restore, PassTime>;

}  // namespace jxtp
