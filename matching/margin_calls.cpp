// The treasury's margin calls, and the liquidations that follow them.
#include <algorithm>

#include "matching/balances.hpp"
#include "matching/treasury.hpp"

namespace jxtp {

void Treasury::review(AccountId account) {
    Funds& funds = venue_.funds(account);
    const bool liquidates = venue_.account(account).liquidates;
    // A liquidation goes on to the last position, unless money is paid in.
    const bool may_end_call = !liquidates || funds.holdings == 0 || paid_in_ == account;
    bool is_called = false;
    for (auto& [currency, cash] : funds.cash) {
        if (funds.uses_margin || cash.is_called) {
            is_called = review(cash, may_end_call) || is_called;
        }
    }
    const bool is_liquidating = is_called && liquidates;
    if (!std::exchange(funds.is_liquidating, is_liquidating) && is_liquidating) {
        to_cancel_.push_back(account);
        for (const auto& [instrument, funding] : funds.fundings) {
            plan_closing(*funding.position);
        }
    }
    if (funds.uses_margin && !venue_.account(account).currency.empty()) {
        follow_rates(account);
    }
}

// Returns whether it is under a call.
bool Treasury::review(CashAccount& cash, bool may_end_call) {
    const Balance balance = &pool_of(venue_, cash) == &cash ? balance_of(venue_, cash) : Balance{};
    const bool is_short = !balance.margin.is_zero() && balance.equity < balance.maintenance;
    if (is_short != cash.is_called && (is_short || may_end_call)) {
        cash.is_called = is_short;
        give_id(cash);
        if (is_short) {
            called_.push_back(&cash);
        }
    }
    return cash.is_called;
}

void Treasury::follow_rates(AccountId account) {
    auto& all = venue_.funds(account).cash;
    const bool has_margin = std::ranges::any_of(
        all, [](const auto& each) { return !each.second.held.margin.is_zero(); });
    for (auto& [currency, cash] : all) {
        const bool is_at_stake = has_margin && !cash.is_blank();
        const Market* pair = cash.follows_rate != is_at_stake ? pair_for(venue_, cash) : nullptr;
        if (pair != nullptr) {
            cash.follows_rate = is_at_stake;
            Followers& followers = followers_of(pair->instrument.id);
            is_at_stake ? static_cast<void>(followers.converters.insert(account))
                        : static_cast<void>(followers.converters.erase(account));
        }
    }
}

void Treasury::plan_closing(const Position& position) {
    if (!position.amount.is_zero()) {
        const Side side = position.amount > Quantity{} ? Side::sell : Side::buy;
        to_close_[{position.instrument->id, side}].insert(position.account->id);
    }
}

// A circuit breaker may have stopped a closing order before it changed its position.
void Treasury::retry_closing(InstrumentId instrument) {
    for (const auto& [account, funding] : followers_of(instrument).holders) {
        if (venue_.funds(account).is_liquidating) {
            plan_closing(*funding->position);
        }
    }
}

// Each is tried once. What it leaves of a position is planned again, as a change to that position.
std::optional<Command> Treasury::next_liquidation() {
    const auto has_orders_to_cancel = [&](AccountId account) {
        return venue_.funds(account).is_liquidating && venue_.account(account).open_orders > 0;
    };
    while (!to_cancel_.empty()) {
        const AccountId account = to_cancel_.front();
        to_cancel_.pop_front();
        if (has_orders_to_cancel(account)) {
            return CancelAll{.account = account, .is_liquidation = true};
        }
    }
    for (auto queue = to_close_.begin(); queue != to_close_.end();) {
        const auto [instrument, side] = queue->first;
        const Market& market = venue_.market(instrument);
        const bool can_trade = market.state.is_open() && market.book.is_reached_by(side, {});
        std::set<AccountId>& accounts = queue->second;
        while (can_trade && !accounts.empty()) {
            const AccountId account = *accounts.begin();
            // One that it has placed since could stand in the way, or open the position again.
            if (has_orders_to_cancel(account)) {
                return CancelAll{.account = account, .is_liquidation = true};
            }
            accounts.erase(account);
            const Quantity size = std::min(reducible(venue_.position(account, instrument), side),
                                           market.instrument.largest_order());
            if (venue_.funds(account).is_liquidating && !size.is_zero()) {
                return NewOrder{.account = account,
                                .instrument = market.instrument.symbol,
                                .amount = market.instrument.decimal(signed_by(side, size)),
                                .mode = Mode::ioc,
                                .is_liquidation = true};
            }
        }
        queue = accounts.empty() ? to_close_.erase(queue) : std::next(queue);
    }
    return std::nullopt;
}

bool Treasury::is_watching(InstrumentId instrument) const {
    if (index_of(instrument) >= followers_.size()) {
        return false;
    }
    const Followers& followers = followers_[index_of(instrument)];
    return !followers.converters.empty() ||
           std::ranges::any_of(followers.holders, [&](const auto& holder) {
               return venue_.funds(holder.first).uses_margin;
           });
}

}  // namespace jxtp
