#include "storage/batch.hpp"

#include <algorithm>
#include <utility>

#include "storage/records.hpp"

namespace jxtp {

Batch::Batch(const Venue& venue, Timestamp last_change, std::optional<Timestamp> clock)
    : venue_(venue), last_change_(last_change), clock_(clock) {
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
    const StoredQueues before =
        std::exchange(stored, {market.house_places(), market.waiting_house_orders.size()});
    return before.places != stored.places || before.waiting != stored.waiting;
}

void Batch::add(const Events& events) {
    events.for_each_order([&](const Order& order) {
        // A reset leaves no trace of the orders that it cancels.
        if (order.cancel_reason != CancelReason::reset) {
            pack(rows_, order);
        }
    });
    if (events.renamed != nullptr) {
        pack_latest_alias(rows_, *events.renamed);
    }
    for (const Trade& trade : events.trades) {
        pack(rows_, report(trade, events, fills_), *trade.order);
    }
    positions_.insert(positions_.end(), events.positions.begin(), events.positions.end());
    markets_.insert(markets_.end(), events.markets.begin(), events.markets.end());
    for (const InstrumentId book : events.books) {
        if (!std::exchange(stored_queues(book).is_in_doubt, true)) {
            books_.push_back(book);
        }
    }
    last_change_ = events.time;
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
