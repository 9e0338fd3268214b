// Turns events into ExecutionReports and CollateralReports. An order's own session and its
// account's drop copies get them even while they are away, by resend; the account's other sessions
// while they are logged on.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "server/fix/registry.hpp"
#include "server/session/rules/rule_book.hpp"

namespace jxtp {

class Executions {
public:
    Executions(FixRegistry& registry, const Sequencer& sequencer, RuleBook& rules)
        : registry_(registry), sequencer_(sequencer), rules_(rules) {}

    void join(FixSession& session) { listeners_[session.account].push_back(&session); }
    void leave(FixSession& session) { std::erase(listeners_[session.account], &session); }

    void report(const Events& events, Origin origin);
    void copy(const RefusedOrder& refused);

private:
    // A report, and what each session spells in its own way.
    struct News : fix::ExecutionReport {
        std::optional<TradeLeg> trade{};  // its ExecID
        std::optional<TradeLeg> revised{};
        bool answers_request = false;
        const FieldEdits* edits = nullptr;
    };

    [[nodiscard]] bool is_heard(const OrderState& order) const;
    void report_pending(const OrderState& order);
    void report_adjustment(const Adjusted& adjustment);
    void report_fill(const Party& party, Fill fill);
    void report_revision(const Revised& revision);
    void report_trigger(OrderId order);
    void report_end(const OrderState& order, std::string_view previous_id);
    void report_refusal(const Decided& decision);
    void tell(const OrderState& order, News news);
    void tell_copies(AccountId account, News news, const FixSession* own, std::string_view id);

    // collateral.cpp
    void report_balance(const BalanceChanged& change);
    void report_margin_call(const MarginCalled& call);

    // Returns the report's ExecID. `own` is the order's session, if it has one.
    std::string tell(FixSession& session, News news, const FixSession* own);
    void deliver(FixSession& session, std::string_view type, const Subject& subject, bool is_reply,
                 const FieldEdits* edits);

    FixRegistry& registry_;
    const Sequencer& sequencer_;
    RuleBook& rules_;
    std::map<AccountId, std::vector<FixSession*>> listeners_;
    std::vector<FixSession*> audience_;
    Origin origin_;
    std::set<OrderId> explained_;  // whose new state the command's reports have told already
    std::map<OrderId, const Triggered*> untold_triggers_;  // each goes just ahead of its sequel
    std::string fields_;
    EditsReader edits_;
};

}  // namespace jxtp
