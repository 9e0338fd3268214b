// A FIX client's own account of its orders, from their reports, which must add up.
#pragma once

#include "protocol/fix/message.hpp"
#include "simulation/ledger.hpp"

namespace jxtp::simulation {

class FixBlotter {
public:
    explicit FixBlotter(Ledger& ledger) : ledger_(ledger) {}

    void note_sent(const std::string& id) { orders_.emplace(id, Progress{}); }

    // Of any order of the account.
    void read(const fix::Message& report);

    void forget_execution_ids() { execution_ids_.clear(); }

    // Each order must have been answered, and stand as its reports say.
    void audit(const History& history) const;

private:
    struct Progress {
        bool is_accepted = false;
        bool is_refused = false;
        std::string status;
        Number quantity = 0;
        Number filled = 0;
    };

    void note_in_ledger(const fix::Message& report, const std::string& id);
    static void follow(const fix::Message& report, const std::string& id, Progress& order);

    Ledger& ledger_;
    std::map<std::string, Progress> orders_;
    std::set<std::string> execution_ids_;
};

}  // namespace jxtp::simulation
