#include "server/api/market_stream.hpp"

#include "protocol/jxtp/requests.hpp"
#include "server/api/views.hpp"

namespace jxtp {

// Whatever adds an account then gives it its cash and its starting positions, which are commands.
void MarketStream::on_events(const Events& events, Origin /*origin*/) {
    while (known_accounts_ < sequencer_.venue().account_count()) {
        const auto account = static_cast<AccountId>(known_accounts_++);
        stream_.publish(Topic::account, account,
                        [&](JsonWriter& json) { view_account(json, sequencer_, account); });
    }
    if (!stream_.has_watchers()) {
        return;
    }
    events.for_each([&](const MarketChanged& event) {
        stream_.publish(Topic::instrument, std::nullopt, [&](JsonWriter& json) {
            view_instrument(json, sequencer_, event.instrument);
        });
    });
    for_each_order(events, [&](const OrderState& order) {
        stream_.publish(Topic::order, order.account->id,
                        [&](JsonWriter& json) { view_order(json, report(order)); });
    });
    std::vector<FillReport> fills;
    for_each_trade(events, [&](const Trade& trade) {
        if (const Account& account = *trade.order->account; !account.is_house()) {
            stream_.publish(Topic::trade, account.id, [&](JsonWriter& json) {
                view_trade(json, report(trade, events.time, fills));
            });
        }
    });
    events.for_each(
        [&](const PositionChanged& event) {
            if (const Account& account = *event.position.account; !account.is_house()) {
                stream_.publish(Topic::position, account.id, [&](JsonWriter& json) {
                    view_position(json, sequencer_.venue(), event.position);
                });
            }
        },
        [&](const CashMoved& event) {
            event.movement.for_each_entry([&](const LedgerEntry& entry) {
                if (entry.account != house_name) {
                    stream_.publish(Topic::ledger, sequencer_.venue().find_account(entry.account),
                                    [&](JsonWriter& json) { view_entry(json, entry); });
                }
            });
        },
        [&](const BalanceChanged& event) {
            stream_.publish(Topic::balance, event.cash->account->id, [&](JsonWriter& json) {
                view_balance(json, *event.cash, event.balance);
            });
        },
        [&](const BookChanged& event) { changed_books_.insert(event.instrument); });
}

void MarketStream::before_commit() {
    for (const InstrumentId book : changed_books_) {
        stream_.publish(Topic::book, std::nullopt, [&](JsonWriter& json) {
            view_book(json, sequencer_.venue().market(book), default_depth);
        });
    }
    changed_books_.clear();
}

}  // namespace jxtp
