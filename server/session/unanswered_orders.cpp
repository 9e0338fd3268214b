#include "server/session/unanswered_orders.hpp"

namespace jxtp {

void UnansweredOrders::add(AccountId account, std::uint64_t terms, Entry entry) {
    constexpr std::size_t capacity = 10'000;
    if (entries_.size() == capacity) {
        entries_.clear();
    }
    entries_.insert_or_assign({account, terms}, std::move(entry));
}

const UnansweredOrders::Entry* UnansweredOrders::find(AccountId account, std::uint64_t terms,
                                                      SteadyTime now) {
    const auto found = entries_.find({account, terms});
    if (found == entries_.end()) {
        return nullptr;
    }
    if (found->second.until <= now) {
        entries_.erase(found);
        return nullptr;
    }
    return &found->second;
}

void UnansweredOrders::forget(std::optional<AccountId> account) {
    if (account) {
        entries_.erase(entries_.lower_bound({*account, 0}),
                       entries_.upper_bound({*account, UINT64_MAX}));
    } else {
        entries_.clear();
    }
}

}  // namespace jxtp
