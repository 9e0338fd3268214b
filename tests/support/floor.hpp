// A trading floor for tests: one instrument called X, three accounts, and a clock that is set by
// hand.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "matching/engine.hpp"
#include "storage/store.hpp"

namespace jxtp::test {

constexpr AccountId alice{1};
constexpr AccountId bob{2};
constexpr AccountId carol{3};
constexpr InstrumentId instrument_x{0};

constexpr Timestamp opening_time{std::chrono::seconds(1'700'000'000)};

Decimal decimal(std::string_view text);

struct FloorPlan {
    std::string database{};  // none if empty
    std::string tick = "0.01";
    std::string lot = "1";
    std::string symbol = "X";
    std::vector<std::string> accounts{"alice", "bob", "carol"};
    AccountLimits limits{};
    RiskLimits instrument_limits{};
    std::vector<SelfTradePrevention> prevention{};  // by account; off for the rest
    Decimal multiplier{1};
    std::optional<Fees> fees{};
    std::optional<MarginRates> margin{};
    std::size_t funded_accounts = 0;  // the first so many, without any cash; the first liquidates
};

// Each command returns its events as text, and is recorded but not committed.
class Floor {
public:
    using Lines = std::vector<std::string>;
    using Text = std::string_view;

    explicit Floor(const FloorPlan& plan = {});

    Lines apply(const Command& command);

    // An empty id or price is left out.
    Lines order(Mode mode, AccountId account, Text id, Text amount, Text price);
    Lines gtc(AccountId account, Text id, Text amount, Text price) {
        return order(Mode::gtc, account, id, amount, price);
    }
    Lines ioc(AccountId account, Text id, Text amount, Text price = "") {
        return order(Mode::ioc, account, id, amount, price);
    }
    Lines fok(AccountId account, Text id, Text amount, Text price = "") {
        return order(Mode::fok, account, id, amount, price);
    }
    Lines gtd(AccountId account, Text id, Text amount, Text price, std::chrono::milliseconds life);
    Lines cancel(AccountId account, Text id) { return apply(CancelOrder{account, id}); }
    Lines amend(AccountId account, Text id, Text amount, Text price);
    Lines quote(const std::vector<HouseOrder>& orders) {
        return apply(QuoteHouse{instrument_x, orders});
    }

    // Best first, as "5 @ 101".
    [[nodiscard]] Lines depth(Side side) const;
    [[nodiscard]] std::string position(AccountId account);

    // From now on, the account's trades can be revised.
    void follow(AccountId account) {
        engine_->bookkeeper().follow(venue.position(account, instrument_x),
                                     TradeId{venue.counters().trade + 1});
    }

    std::optional<Command> next_liquidation() { return engine_->treasury().next_liquidation(); }

    Venue venue;
    std::unique_ptr<Store> store;
    Timestamp now = opening_time;
    std::string reason;  // of the last refusal
    const Events* last_events = nullptr;

private:
    std::unique_ptr<Engine> engine_;
};

}  // namespace jxtp::test
