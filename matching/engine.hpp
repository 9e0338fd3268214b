// The matching engine: a command and its time go in, events come out.
#pragma once

#include "matching/amending.hpp"
#include "matching/commands.hpp"
#include "matching/matcher.hpp"
#include "matching/risk.hpp"

namespace jxtp {

// Remembers the finished orders that the venue no longer holds.
class Archive {
public:
    virtual ~Archive() = default;
    [[nodiscard]] virtual bool has_order(const Account& account, std::string_view client_id) = 0;

    // The order as it finished. Nothing if there is none; a refusal if it cannot be had back.
    [[nodiscard]] virtual Result<std::optional<Order>> recall(const Account& account,
                                                              std::string_view client_id) = 0;

    // That is about to be asked, so what it needs can be fetched from memory meanwhile.
    virtual void expect(const Account& account, std::string_view client_id) = 0;
};

class Engine {
public:
    // Without an archive, the venue must never forget a finished order.
    explicit Engine(Venue& venue, Archive* archive = nullptr)
        : venue_(venue), archive_(archive), matcher_(venue) {}

    // Expiries and steps that are due by `now` come first. The events hold until the next call.
    const Events& apply(const Command& command, Timestamp now);

    // Open or finished. One from the archive is in the venue again for a while.
    [[nodiscard]] Result<Order*> find_any(AccountId account, std::string_view client_id);

    // What it keeps follows from the history, so following a position is no command.
    Bookkeeper& bookkeeper() { return bookkeeper_; }

    // Liquidations are commands like any other, which whoever drives the engine must ask it for.
    Treasury& treasury() { return matcher_.treasury(); }
    [[nodiscard]] const Treasury& treasury() const { return matcher_.treasury(); }

    // How many orders it would cancel.
    [[nodiscard]] Result<std::size_t> count_all(const CancelAll& filter) const;

private:
    using Problem = std::optional<Refusal>;

    struct RevisedPosition {
        Money profit_before;
        TradeId first_offset{};
    };
    using RevisedPositions = std::map<Bookkeeper::Key, RevisedPosition>;

    // changing.cpp
    Problem execute(const CancelOrder& command);
    Problem execute(const AmendOrder& command);
    Problem execute(const CancelAll& command);
    Problem execute(const Decide& command);
    [[nodiscard]] Result<std::vector<Order*>> find_all(const CancelAll& filter) const;
    Result<Order*> find_to_change(AccountId account, std::string_view client_id,
                                  bool may_be_filled);
    [[nodiscard]] Problem check_new_id(const Order& order, std::string_view new_id) const;
    [[nodiscard]] Result<Amended> check_change(const Order& order, const Amendment& changes);
    void rename(Order& order, std::string_view new_id);
    void replace(Order& order, const Amendment& changes, const Amended& wanted);
    void apply_terms(Order& order, const Amended& wanted, const std::function<void()>& add_event);
    void pend(Order& order, Pending request, Pause pause);
    void decide_new(Order& order, Problem refusal);
    void decide_change(Order& order, Problem refusal);

    // desk.cpp
    Problem execute(const FillOrder& command);
    Problem execute(const DropOrder& command);
    Problem execute(const RestateOrder& command);
    Problem execute(const FinishDay& command);
    Problem execute(const ReleaseOrder& command);
    Problem execute(const ReviseTrades& command);
    [[nodiscard]] Result<Order*> find_working(AccountId account, std::string_view client_id) const;
    Problem fill_late(Order& order, std::span<const Step> steps);
    Problem revise(const Revision& revision, RevisedPositions& revised);

    // engine.cpp
    Problem execute(const NewOrder& command);
    Problem execute(const QuoteHouse& command);
    Problem execute(const PlayRow& command);
    Problem execute(const Uncross& command);
    Problem execute(const SetMarket& command);
    Problem execute(const ResumeTrading& command);
    Problem execute(const SetPositions& command);
    Problem execute(const Transfer& command) { return treasury().transfer(command); }
    Problem execute(const Restore& command);
    static Problem execute(PassTime /*command*/) { return std::nullopt; }

    [[nodiscard]] bool is_archived(AccountId account, std::string_view client_id) const;
    [[nodiscard]] bool is_used(AccountId account, std::string_view client_id) const;
    Result<std::vector<Step>> plan_steps(const Script& script, const Terms& terms,
                                         InstrumentId instrument);
    [[nodiscard]] Problem check_funds(const Position& position, const Terms& terms, bool waits,
                                      std::span<const Step> steps = {},
                                      const Order* replaces = nullptr);
    Order& create(const NewOrder& command, const Terms& terms, Position& position);
    void accept(Order& order, bool was_pending, bool is_scripted);
    void let_in(Order& order);
    [[nodiscard]] Result<Order*> open_order(AccountId account, std::string_view client_id) const;
    void name_order(Order& order, std::optional<ClientId> wanted, std::string_view prefix);

    Venue& venue_;
    Archive* archive_;
    Matcher matcher_;
    Throttle throttle_;
    Bookkeeper bookkeeper_;
};

}  // namespace jxtp
