// The orders whose answers a rule keeps from their clients, who may be tempted to send them again.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/system/machine.hpp"

namespace jxtp {

class UnansweredOrders {
public:
    struct Entry {
        std::string id;  // empty if its client gave it none
        SteadyTime until;
        bool is_pending = false;  // so it is answered once it is decided
    };

    [[nodiscard]] bool empty() const { return entries_.empty(); }

    // An order goes by a hash of its terms.
    void add(AccountId account, std::uint64_t terms, Entry entry);

    // Null unless an order with those terms is still unanswered.
    const Entry* find(AccountId account, std::uint64_t terms, SteadyTime now);

    // The client has asked what became of its orders, or they are gone. Absent: all accounts.
    void forget(std::optional<AccountId> account);

private:
    std::map<std::pair<AccountId, std::uint64_t>, Entry> entries_;
};

}  // namespace jxtp
