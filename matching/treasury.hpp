// Keeps funded accounts' money: it books their cash, judges their orders, values their positions
// and calls for margin.
#pragma once

#include <deque>
#include <set>

#include "matching/chronicle.hpp"
#include "matching/commands.hpp"
#include "matching/venue.hpp"

namespace jxtp {

// What an order could take from its account.
struct Demand {
    Side side;
    Quantity size;
    std::optional<Price> price;       // absent: it takes what the book holds now
    const Order* replaces = nullptr;  // an open order, whose reservation it may use
    bool is_stop = false;             // so today's book says nothing of its price
};

class Treasury {
public:
    // It values what the venue holds already.
    Treasury(Venue& venue, Chronicle& chronicle);

    // For a position with a `funding`.
    [[nodiscard]] std::optional<Refusal> check(const Position& position, const Demand& demand);
    void book_trade(const Position& position, TradeId trade, const Money& gain, const Money& fee);

    // Those of these open orders that cannot pay for filling whole at that price, after those
    // before.
    [[nodiscard]] std::vector<Order*> unaffordable_at(Price price, std::span<Order* const> orders);

    [[nodiscard]] std::optional<Refusal> transfer(const Transfer& command);

    // Leaves the account without cash, and then gives one account the cash that was saved.
    void forget_cash(AccountId account);
    void restore(const SavedCash& saved);

    // Adds the balances and the margin calls to the events of a command that is otherwise done.
    void conclude();

    // While marks mean nothing, as at start-up, margin calls wait.
    void set_calls_for_margin(bool calls) { calls_for_margin_ = calls; }

    // The next command of a liquidation that can go on now.
    [[nodiscard]] std::optional<Command> next_liquidation();

    // Whether a move in this market could lead to a margin call.
    [[nodiscard]] bool is_watching(InstrumentId instrument) const;

private:
    // Who is affected by one market's mark.
    struct Followers {
        std::optional<Decimal> mark{};
        std::map<AccountId, Funding*> holders{};
        std::set<AccountId> converters{};  // with margin at stake, and cash at this rate
    };

    // treasury.cpp
    void book(CashAccount& cash, EntryKind kind, const Money& amount, const Money& fee = {},
              TradeId trade = {}, std::string_view instrument = {});
    void give_id(CashAccount& cash);
    void note_change(CashAccount& cash);
    void plan_review(AccountId account);
    void revalue(Funding& funding);
    static Money reserved_by(Funding& funding);
    void update_reserved(Funding& funding);
    void follow_mark(InstrumentId instrument);
    void tell_balances(AccountId account);
    Followers& followers_of(InstrumentId instrument);

    // margin_calls.cpp
    void review(AccountId account);
    bool review(CashAccount& cash, bool may_end_call);
    void follow_rates(AccountId account);
    void plan_closing(const Position& position);
    void retry_closing(InstrumentId instrument);

    Venue& venue_;
    Chronicle& chronicle_;
    std::deque<Followers> followers_;  // by instrument
    std::vector<AccountId> to_review_;
    std::vector<const CashAccount*> called_;  // by the current command
    std::optional<AccountId> paid_in_;        // likewise
    std::vector<Funding*> restored_;          // likewise
    std::deque<AccountId> to_cancel_;
    std::map<std::pair<InstrumentId, Side>, std::set<AccountId>> to_close_;
    bool calls_for_margin_ = true;
};

// What an order with no price of its own is likely to fill at, if these steps or the desk fill it.
[[nodiscard]] Price likely_price(const Market& market, Side side, std::span<const Step> steps);

// How much of an order on this side would only reduce the position.
[[nodiscard]] Quantity reducible(const Position& position, Side side);

// What it takes to open so much: its margin, or else a purchase's whole value.
[[nodiscard]] Money cost_to_open(const Instrument& instrument, Side side, const Turnover& turnover);

}  // namespace jxtp
