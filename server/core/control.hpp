// What testers and gateways can ask of the sequencer besides the engine's commands, as plain
// values.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "server/core/listings.hpp"
#include "storage/catalogue.hpp"

namespace jxtp {

// The symbol or the name must be new. `definition` is the JSON that the settings were read from,
// for the next start to read again.
struct AddInstrument {
    InstrumentSettings listing;
    std::string definition;
};
struct AddAccount {
    AccountSettings login;
    std::string definition;
};

// With any_instrument, these list a symbol that is not listed, and give it a house around its first
// order. Without, they do nothing.
struct ListOnFirstUse {
    std::string_view symbol;
};
struct PrepareForOrder {
    std::string_view symbol;
    std::optional<Decimal> price;
    Decimal amount;
};

struct SetHalt {
    InstrumentId instrument{};
    bool is_halted = false;
};

// The orders must not cross each other. They are not refilled once clients have taken them.
struct HoldBook {
    InstrumentId instrument{};
    std::vector<HouseOrder> orders;
};
struct ReleaseBook {
    InstrumentId instrument{};
};

// It ends earlier if the market closes, and one that the hours start takes it over.
struct StartAuction {
    InstrumentId instrument{};
    std::chrono::milliseconds duration{};
    AuctionKind kind = AuctionKind::intraday;
};

struct StartShock {
    InstrumentId instrument{};
    Decimal move;  // a distance, or else a percentage of the house's middle
    bool is_percent = false;
    Shock shock;  // but for its beginning, its offset and its widening
};

// Forward only. Exchange time follows, by the end of this batch or a later one.
struct SetClock {
    Timestamp time;
};

// In these, an absent account stands for all. The clock, and the counters behind trade ids and
// assigned order ids, go on. If a restore is refused, nothing has changed.
struct Reset {
    std::optional<AccountId> account;
};
struct SaveSnapshot {
    std::string name;
    std::optional<AccountId> account;
};
struct RestoreSnapshot {
    Snapshot snapshot;
    std::optional<AccountId> account;
};
struct DropSnapshot {
    std::int64_t id = 0;
};

using Control = std::variant<AddInstrument, AddAccount, ListOnFirstUse, PrepareForOrder, SetHalt,
                             HoldBook, ReleaseBook, StartAuction, StartShock, SetClock, Reset,
                             SaveSnapshot, RestoreSnapshot, DropSnapshot>;

// A FIX session's messages from this number on are no longer to be resent.
struct ForgetSent {
    std::uint32_t session = 0;
    std::int64_t first_seq = 0;
};

}  // namespace jxtp
