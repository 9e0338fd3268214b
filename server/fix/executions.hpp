// Turns events into ExecutionReports. An order's own session gets them even while it is away, by
// resend; the account's other sessions get them while they are logged on.
#pragma once

#include <map>
#include <memory_resource>
#include <vector>

#include "server/app/exchange.hpp"

namespace jxtp {

class Executions {
public:
    explicit Executions(Exchange& exchange) : exchange_(exchange) {}

    void join(FixSession& session) { listeners_[session.account].push_back(&session); }
    void leave(FixSession& session) { std::erase(listeners_[session.account], &session); }

    void report(const Events& events, Origin origin);

private:
    // How much of an order had filled at some point within a command.
    struct Progress {
        enum class Stop : std::uint8_t { unchanged, waiting, triggered };

        Quantity filled;
        Int128 value = 0;
        Stop stop = Stop::unchanged;

        void add(Fill fill, int sign);
    };

    [[nodiscard]] static OrderReport report_at(const Order& order, Progress progress);
    Progress& progress_of(const Order& order);
    [[nodiscard]] bool is_heard(const Order& order) const;
    void report_trigger(const Order& order);
    void report_fills(const Events& events);
    void report_statuses(const Events& events, Origin origin);
    void report_revision(const Events& events, const Revision& revision);
    void tell(const Order& order, fix::ExecutionReport report, Origin origin = {});
    void tell(FixSession& session, fix::ExecutionReport report, Origin origin);

    Exchange& exchange_;
    std::map<AccountId, std::vector<FixSession*>> listeners_;
    std::vector<FixSession*> audience_;
    std::pmr::unsynchronized_pool_resource nodes_;
    std::pmr::map<const Order*, Progress> progress_{&nodes_};
    std::string fields_;

    // FIX 4.0's ExecIDs for the last command's later legs, by session, until any revision of them.
    std::map<std::pair<std::uint32_t, std::string>, std::string> leg_ids_;
};

}  // namespace jxtp
