#include "simulation/cashier.hpp"

#include "simulation/record.hpp"

namespace jxtp::simulation {

Money EntrySums::of(std::string_view account, std::string_view currency) const {
    const auto found = sums_.find({std::string(account), std::string(currency)});
    return found != sums_.end() ? found->second : Money{};
}

void EntrySums::audit() const {
    std::map<std::string, Money> totals;
    for (const auto& [owner, sum] : sums_) {
        totals[owner.second] += sum;
    }
    for (const auto& [currency, total] : totals) {
        require(total.is_zero(), "the ledger of {} sums to {}", currency, total.to_string());
    }
}

void Cashier::recount(const Sequencer& sequencer) {
    sums_ = {};
    // The tables hold all that there is, so it waits for no batch.
    for (HistoryScan scan{.filter = {.limit = INT64_MAX}, .needed_batch = 0}; !scan.is_done;) {
        if (sequencer.store().read_ledger(scan, [&](const LedgerEntry& entry) {
                sums_.add(entry.account, entry.currency, entry.amount);
            })) {
            return;  // the disk has failed, and no command will follow
        }
    }
    audit(sequencer.venue());
}

void Cashier::follow(const Events& events, const Venue& venue) {
    events.for_each([&](const CashMoved& event) {
        event.movement.for_each_entry([&](const LedgerEntry& entry) {
            sums_.add(entry.account, entry.currency, entry.amount);
        });
    });
    // The stored ledger is replaced too, which the next start and the history's audit check.
    if (events.first<Restored>() != nullptr) {
        events.for_each([&](const BalanceChanged& event) {
            const CashAccount& cash = *event.cash;
            const Money change = cash.cash - sums_.of(cash.account->name, cash.currency);
            sums_.add(cash.account->name, cash.currency, change);
            sums_.add(house_name, cash.currency, -change);
        });
    }
    audit(venue);
}

void Cashier::audit(const Venue& venue) const {
    sums_.audit();
    for (std::size_t index = 1; index < venue.account_count(); ++index) {
        const Account& account = venue.account(static_cast<AccountId>(index));
        for (const auto& [currency, cash] : venue.funds(account.id).cash) {
            require(cash.cash == sums_.of(account.name, currency),
                    "{} has {} {}, and its entries make {}", account.name, cash.cash.to_string(),
                    currency, sums_.of(account.name, currency).to_string());
            require(!cash.reserved.is_negative() &&
                        (account.open_orders > 0 || cash.reserved.is_zero()),
                    "{} has {} {} reserved for {} orders", account.name, cash.reserved.to_string(),
                    currency, account.open_orders);
        }
    }
}

}  // namespace jxtp::simulation
