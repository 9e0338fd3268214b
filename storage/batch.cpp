#include "storage/batch.hpp"

#include <algorithm>
#include <utility>

#include "storage/records.hpp"

namespace jxtp {

Batch::Batch(const Venue& venue, UsedIds& used_ids, Timestamp last_change,
             std::optional<Timestamp> clock)
    : venue_(venue), used_ids_(used_ids), last_change_(last_change), clock_(clock) {
    for (const Market& market : venue.markets()) {
        update_queues(market);
    }
}

Batch::StoredQueues& Batch::stored_queues(InstrumentId instrument) {
    queues_.resize(std::max(queues_.size(), index_of(instrument) + 1));
    return queues_[index_of(instrument)];
}

// Returns whether they have changed.
bool Batch::update_queues(const Market& market) {
    StoredQueues& stored = stored_queues(market.instrument.id);
    const StoredQueues before = std::exchange(
        stored, {market.house_places(), market.waiting_house_orders,
                 market.state.is_frozen() ? market.house.all() : std::vector<HouseOrder>(),
                 market.taken, market.unseen, market.recent_prices});
    return before.places != stored.places || before.waiting != stored.waiting ||
           before.frozen != stored.frozen || before.taken != stored.taken ||
           before.unseen != stored.unseen || before.prices != stored.prices;
}

void Batch::add_id(const OrderState& order, std::string_view id) {
    used_ids_.add(rows_, used_ids_.seed_of(*order.account), id, order.id);
}

// Each changed order has one closing event, and what came before it says how much to write.
void Batch::add_orders(const Events& events) {
    std::optional<OrderId> new_order;
    if (const OrderState* order = events.new_order()) {
        new_order = order->id;
        add_id(*order, order->client_id.text);
    }
    reworded_.clear();
    const auto close = [&](const OrderState& order, bool is_restated) {
        // A reset leaves no trace of the orders that it cancels.
        if (order.cancel_reason == CancelReason::reset) {
            return;
        }
        if (order.id == new_order) {
            pack(rows_, order, Changes::never);
        } else {
            const bool has_new_terms = is_restated || order.wakes || order.costs != nullptr ||
                                       reworded_.contains(order.id) ||
                                       (order.notes != nullptr && order.cancel_reason);
            pack(rows_, order, has_new_terms ? Changes::with_terms : Changes::freely);
        }
    };
    events.for_each(
        [&](const Pended& event) {
            reworded_.insert(event.order.id);
            // The order may fill and leave memory before the request is decided.
            if (const std::string& id = event.order.pending->new_id; !id.empty()) {
                add_id(event.order, id);
            }
        },
        [&](const Decided& event) { reworded_.insert(event.order.id); },
        [&](const Adjusted& event) { reworded_.insert(event.order.id); },
        [&](const Revised& event) { reworded_.insert(event.party.order.id); },
        [&](const Renamed& event) {
            const OrderState& order = event.order;
            reworded_.insert(order.id);
            add_id(order, order.alias);
            pack(rows_, AliasRecord{order.account->name, order.alias, order.id, event.aliases});
        },
        [&](const Replaced& event) { reworded_.insert(event.order.id); },
        [&](const Restated& event) { close(event.order, true); },
        [&](const Ended& event) { close(event.order, false); },
        [&](const LeftOpen& event) { close(event.order, false); });
}

void Batch::add(const Events& events) {
    add_orders(events);
    for_each_trade(events, [&](const Trade& trade) {
        pack(rows_, TradeRecord{report(trade, events.time, fills_)});
    });
    events.for_each(
        [&](const PositionChanged& event) {
            const Position& position = event.position;
            positions_.push_back(
                &venue_.positions(position.account->id).at(position.instrument->id));
        },
        [&](const CashMoved& event) { pack(rows_, event.movement); },
        [&](const BalanceChanged& event) {
            if (event.cash->id != 0 && (cash_.empty() || cash_.back() != event.cash)) {
                cash_.push_back(event.cash);
            }
        },
        [&](const Printed& event) {
            if (markets_.empty() || markets_.back() != event.instrument->id) {
                markets_.push_back(event.instrument->id);
            }
        },
        [&](const CandleClosed& event) {
            pack(rows_, CandleRecord{event.candle, event.instrument->symbol, event.length.count()});
        },
        [&](const MarketChanged& event) { markets_.push_back(event.instrument); },
        [&](const BookChanged& event) {
            if (!std::exchange(stored_queues(event.instrument).is_in_doubt, true)) {
                books_.push_back(event.instrument);
            }
        });
    last_change_ = events.time;
}

void Batch::review_recorded_books() {
    std::erase_if(books_, [&](InstrumentId book) {
        const Market& market = venue_.market(book);
        if (market.has_depth() && update_queues(market)) {
            markets_.push_back(book);
        }
        return market.has_depth();
    });
}

void Batch::set_clock(std::optional<Timestamp> time) {
    clock_ = time;
    has_new_clock_ = true;
}

RowPacker& Batch::rows() {
    std::ranges::sort(positions_, {}, [](const Position* position) {
        return std::pair(position->instrument->id, position->account->id);
    });
    positions_.erase(std::ranges::unique(positions_).begin(), positions_.end());
    for (const Position* position : positions_) {
        pack(rows_, *position);
        markets_.push_back(position->instrument->id);  // for its last price and held book
    }
    std::ranges::sort(cash_, {}, &CashAccount::id);
    cash_.erase(std::ranges::unique(cash_).begin(), cash_.end());
    for (const CashAccount* cash : cash_) {
        pack(rows_, *cash);
    }
    for (const InstrumentId book : books_) {
        if (update_queues(venue_.market(book))) {
            markets_.push_back(book);
        }
    }
    std::ranges::sort(markets_);
    markets_.erase(std::ranges::unique(markets_).begin(), markets_.end());
    for (const InstrumentId instrument : markets_) {
        pack(rows_, venue_.market(instrument));
    }
    positions_.clear();
    cash_.clear();
    markets_.clear();
    books_.clear();
    return rows_;
}

std::string_view Batch::seal() {
    pack(rows(), CountersRecord{venue_.counters(), last_change_, clock_});
    return rows_.bytes();
}

void Batch::clear() {
    rows_.clear();
    has_new_clock_ = false;
}

}  // namespace jxtp
