// What can be asked of the engine. Text and spans need only outlive the call.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "matching/order.hpp"
#include "matching/script.hpp"
#include "matching/values/decimal.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

struct MarketState;
struct SavedState;

struct NewOrder {
    AccountId account{};
    std::optional<ClientId> id{};  // absent: the exchange assigns one
    std::string_view instrument{};
    Decimal amount{};                // negative sells
    std::optional<Decimal> price{};  // absent: a market order
    Mode mode = Mode::gtc;
    std::optional<Expiration> expiration{};
    const Script* script = nullptr;  // decides the order's fate instead of the book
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
    const Script* script = nullptr;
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

// Settles a revision with the house, so that the other side of the trade keeps it. The order must
// still be in the venue. `cost` is what its position would have without the original trade.
struct ReviseTrade {
    AccountId account{};
    std::string_view order;
    Revision revision;
    const Money* cost = nullptr;
};

// Replaces all of the house's orders in one book. They must not cross each other, and each side
// must be best first.
struct QuoteHouse {
    InstrumentId instrument{};
    std::span<const HouseOrder> orders;
    // If not, it is a move that was quoted before: its orders keep their places, and those that
    // would trade are left out.
    bool may_trade = true;
};

struct SetMarket {
    InstrumentId instrument{};
    const MarketState* state = nullptr;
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

// Replaces the orders and positions of one account, or of all. It takes the state's orders.
struct Restore {
    std::optional<AccountId> account;
    SavedState* state = nullptr;
};

// Asks for nothing, so that only the expiries and steps due by the command's time happen.
struct PassTime {};

using Command = std::variant<NewOrder, CancelOrder, AmendOrder, CancelAll, FillOrder, DropOrder,
                             ReleaseOrder, ReviseTrade, QuoteHouse, SetMarket, ResumeTrading,
                             SetPositions, Restore, PassTime>;

}  // namespace jxtp
