// What can be asked of the engine, as plain values. Text and spans need only outlive the call.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "matching/depth.hpp"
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
    Pause pause = Pause::none;
    bool follows_matrices = false;
    std::string_view repeated{};
    bool is_liquidation = false;  // the exchange's own, which no limit holds back
};

struct CancelOrder {
    AccountId account{};
    std::string_view order;
    std::string_view new_id{};  // one more id for the order, which must be no other's
    Pause pause = Pause::none;
    std::uint32_t session = 0;
};

struct AmendOrder {
    AccountId account{};
    std::string_view order;
    Amendment changes{};
    std::string_view new_id{};  // one more id for the order, which must be free
    Pause pause = Pause::none;
    std::uint32_t session = 0;
};

// Carries out an order's pending request, unless there is a `refusal`. It may fail all the same.
struct Decide {
    AccountId account{};
    std::string_view order;
    std::optional<Refusal> refusal{};
};

// Cancels those of an account's open orders that fit all that is given.
struct CancelAll {
    AccountId account{};
    std::optional<std::string_view> instrument{};
    std::optional<Side> side{};
    Tether tether{};
    bool is_liquidation = false;
};

// Fills an order against the house now, whatever the parts' delays.
struct FillOrder {
    AccountId account{};
    std::string_view order;
    Script script;
    bool is_late = false;  // the order is cancelled, and stays so
};

// Ends an open order unasked: rejected if there is a `rejection`, or else cancelled.
struct DropOrder {
    AccountId account{};
    std::string_view order;
    std::optional<Refusal> rejection{};
    CancelReason reason = CancelReason::unsolicited;
    std::string_view remark{};
};

// Changes an open order unasked.
struct RestateOrder {
    AccountId account{};
    std::string_view order;
    std::optional<Decimal> price{};
    std::optional<Decimal> size{};
};

// Ends an order that lasts a day at most. Any other leaves the book until the next day.
struct FinishDay {
    AccountId account{};
    std::string_view order;
    Expiration next_day{};
};

// Lets a held order into the book, and ends its script.
struct ReleaseOrder {
    AccountId account{};
    std::string_view order;
};

// Takes a client's trade back or, with a price or a size, makes it again with those.
struct Revision {
    AccountId account{};
    std::string_view order;
    TradeId trade{};
    std::optional<std::uint32_t> leg{};  // absent: all that it has
    std::optional<Price> price{};
    std::optional<Quantity> size{};  // of those legs together
};

// The trades must be among the engine's bookings. They are settled with the house, so that the
// other side of each keeps it. If there are several, those that cannot be revised are passed over.
struct ReviseTrades {
    std::span<const Revision> revisions;
};

// Replaces all of the house's orders in one book, and numbers them by their places unless they have
// ids. They must not cross each other, and each side must be best first.
struct QuoteHouse {
    InstrumentId instrument{};
    std::span<const HouseOrder> orders;
    // If not, it is a move that was quoted before: its orders keep their places, and those that
    // would trade are left out. A recorded book's always keep their places, and always may.
    bool may_trade = true;
    bool is_shock_step = false;  // so it is the same move again, but for the shock
};

// For a market with depth. The row's prints trade with the clients that they reach, and so do its
// new orders.
struct PlayRow {
    InstrumentId instrument{};
    const DepthRow* row = nullptr;
};

// Ends the market's auction, ahead of the expiries that are due at the same time.
struct Uncross {
    InstrumentId instrument{};
    Phase then = Phase::open;
};

struct SetMarket {
    InstrumentId instrument{};
    MarketState state;
};

// For a market that has just opened, resumed or begun an auction: the house's waiting orders enter
// the book, and each stop is judged as if it arrived now.
struct ResumeTrading {
    InstrumentId instrument{};
};

// Gives accounts holdings that they did not trade for.
struct SetPositions {
    std::span<const Position> positions;
};

// Pays into a funded account, or out of it if the amount is negative.
struct Transfer {
    AccountId account{};
    std::string_view currency;
    Decimal amount;
    EntryKind kind = EntryKind::transfer;
};

// Replaces the orders, positions and cash of one account, or of all.
struct Restore {
    std::optional<AccountId> account;
    SavedState state;
    std::string_view snapshot{};  // its name; empty for a reset
};

// Asks for nothing, so that only the expiries and steps due by the command's time happen.
struct PassTime {};

using Command =
    std::variant<NewOrder, CancelOrder, AmendOrder, CancelAll, Decide, FillOrder, DropOrder,
                 RestateOrder, FinishDay, ReleaseOrder, ReviseTrades, QuoteHouse, PlayRow, Uncross,
                 SetMarket, ResumeTrading, SetPositions, Transfer, Restore, PassTime>;

}  // namespace jxtp
