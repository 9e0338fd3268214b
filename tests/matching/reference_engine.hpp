// The slowest exchange that could work: one list of orders, searched anew for every match, with
// exact fractions throughout. It shares no logic with the real engine, whose events it must equal.
#pragma once

#include <list>
#include <map>
#include <string>
#include <vector>

#include "fraction.hpp"
#include "support/floor.hpp"

namespace jxtp::test {

// For RandomCommands::plan().
class ReferenceEngine {
public:
    using Lines = std::vector<std::string>;

    explicit ReferenceEngine(FloorPlan plan) : plan_(std::move(plan)) {}

    Lines apply(const Command& command, Timestamp now);
    [[nodiscard]] Lines depth(Side side) const;

    // Whether a liquidation could close something now.
    [[nodiscard]] bool can_liquidate();

private:
    using Maybe = std::optional<Fraction>;

    struct Entry {
        AccountId account{};
        std::string id;
        Fraction amount;
        Maybe price;
        Mode mode = Mode::gtc;
        std::optional<Expiration> expiration{};
        Maybe stop{};
        Maybe display{};
        Maybe minimum{};
        bool is_post_only = false;
        bool is_waiting = false;
        Fraction filled = 0;
        Fraction shown = 0;  // nothing until it rests
        int arrival = 0;
        std::string status = "ACCEPTED";
        Fraction plain_fees = 0;
        Fraction charged = 0;

        [[nodiscard]] Fraction left() const { return abs(amount - filled); }
        [[nodiscard]] int direction() const { return amount.sign(); }
        [[nodiscard]] bool is_open() const { return status == "ACCEPTED"; }
        [[nodiscard]] bool rests() const { return is_open() && shown > 0; }
        [[nodiscard]] bool is_one_trade() const { return is_immediate(mode) && !stop; }
    };

    struct Holding {
        Fraction amount;
        Fraction average;
        Fraction realized;
    };

    struct Purse {
        Fraction cash;
        Fraction fees;
        Fraction told_reserved;
        bool is_called = false;
    };

    struct Lot {
        Fraction size;
        Fraction price;
    };

    // reference_engine.cpp. Each returns the code of its refusal, or 0.
    int execute(const NewOrder& command);
    int execute(const CancelOrder& command);
    int execute(const AmendOrder& command);
    int execute(const CancelAll& command);
    int execute(const QuoteHouse& command);
    int execute(const SetMarket& command);
    int execute(const ResumeTrading& command);
    // PassTime, and the testers' commands, which the random ones do not include.
    static int execute(const auto& /*other*/) { return 0; }

    void quote(const std::vector<Entry>& ladder, bool is_repeat);
    static Entry entry_for(const HouseOrder& order, std::size_t id);
    void expire();
    Entry* find(AccountId account, std::string_view id);
    bool is_too_fast(AccountId account);
    int check_new(const Entry& order, bool is_liquidation);
    bool is_too_risky(const Entry& order, const Fraction& growth, bool has_new_price);
    bool breaks(const RiskLimits& limits, const Entry& order, const Fraction& growth,
                bool has_new_price);

    // reference_funds.cpp
    int execute(const Transfer& command);
    [[nodiscard]] bool is_funded(AccountId account) const;
    [[nodiscard]] bool is_liquidating(AccountId account);
    [[nodiscard]] Fraction worth(const std::vector<Lot>& lots, Fraction skipped = 0) const;
    [[nodiscard]] Fraction plain_fee(const std::vector<Lot>& lots, bool is_maker) const;
    [[nodiscard]] Fraction fee_due(const Entry& order, const Fraction& plain) const;
    [[nodiscard]] Fraction fee_to_reserve(const Entry& order, const std::vector<Lot>& lots) const;
    [[nodiscard]] Fraction to_open(int direction, const std::vector<Lot>& lots,
                                   const Fraction& reducing) const;
    Fraction reducible(AccountId account, int direction);
    Fraction reserved(AccountId account, const Entry* except = nullptr);
    Fraction mark();
    Fraction margin(AccountId account, Decimal MarginRates::* rate);
    Fraction with_profit(AccountId account);
    Fraction available(AccountId account, const Entry* except = nullptr);
    bool lacks_funds(const Entry& order, const Entry* except, bool is_amendment = false);
    Fraction settle(Entry& order, const Lot& lot, bool is_maker, const Fraction& realized_before);
    void post(AccountId account, std::string_view kind, const Fraction& amount);
    void review_funds();

    // reference_matching.cpp
    Entry* best(int direction, bool of_house = false);
    Entry* maker_for(const Entry& taker);
    [[nodiscard]] std::vector<Lot> would_fill(Entry order) const;
    [[nodiscard]] Fraction could_fill(const Entry& order) const;
    static Fraction size_of(const std::vector<Lot>& lots);
    Maybe price_for_stops(int direction);
    void enter(Entry& order);
    void trigger(Entry& order);
    void run_stops();
    void match(Entry& taker);
    bool prevents(Entry& taker, Entry& maker);
    void trade(Entry& taker, Entry& maker, const Fraction& size);
    std::string book(Entry& order, const Fraction& size, const Fraction& price, bool is_maker);
    void show(Entry& order);
    void tell(Entry& order, const std::string& status);
    static std::string status_line(const Entry& order);
    void note(const Entry& order);
    static std::string_view name_of(AccountId account);

    FloorPlan plan_;
    std::list<Entry> orders_;
    std::vector<Entry> waiting_;  // the house's, for the end of a halt
    std::map<AccountId, Holding> holdings_;
    std::map<AccountId, Purse> purses_;
    std::vector<Lot> lots_;  // of all matches
    std::multimap<AccountId, Timestamp> messages_;
    std::vector<Fraction> prints_;  // each different from the one before
    bool is_halted_ = false;
    int arrivals_ = 0;
    int trade_ids_ = 0;
    std::int64_t assigned_id_ = 1'000'000'000;

    Timestamp now_;
    Lines lines_;
    int one_trade_id_ = 0;
    int legs_ = 0;
    std::vector<const Entry*> changed_;
    std::vector<const Entry*> statuses_;
    std::vector<AccountId> touched_;
    std::optional<AccountId> paid_;
    std::vector<std::pair<int, Fraction>> passed_;  // prices, for the stops of that direction
};

}  // namespace jxtp::test
