// Turns events into ExecutionReports. An order's own session gets them even while it is away, by
// resend; the account's other sessions get them while they are logged on.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "server/fix/registry.hpp"

namespace jxtp {

class Executions {
public:
    Executions(FixRegistry& registry, const Timekeeper& time) : registry_(registry), time_(time) {}

    void join(FixSession& session) { listeners_[session.account].push_back(&session); }
    void leave(FixSession& session) { std::erase(listeners_[session.account], &session); }

    void report(const Events& events, Origin origin);

private:
    [[nodiscard]] bool is_heard(const OrderState& order) const;
    void report_fill(const Party& party, Fill fill);
    void report_revision(const Revised& revision);
    void report_trigger(OrderId order);
    void report_end(const OrderState& order, std::string_view previous_id, Origin origin);
    void tell(const OrderState& order, fix::ExecutionReport report, Origin origin = {});
    void tell(FixSession& session, fix::ExecutionReport report, Origin origin);

    FixRegistry& registry_;
    const Timekeeper& time_;
    std::map<AccountId, std::vector<FixSession*>> listeners_;
    std::vector<FixSession*> audience_;
    std::set<OrderId> explained_;  // whose new state the command's reports have told already
    std::map<OrderId, const Triggered*> untold_triggers_;  // each goes just ahead of its sequel
    std::string fields_;

    // FIX 4.0's ExecIDs for the last command's later legs, by session, until any revision of them.
    std::map<std::pair<std::uint32_t, std::string>, std::string> leg_ids_;
};

}  // namespace jxtp
