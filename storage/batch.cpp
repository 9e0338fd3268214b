#include "storage/batch.hpp"

#include <algorithm>

#include "storage/records.hpp"

namespace jxtp {

void Batch::add(const Events& events) {
    // Each order is packed once: as the new one, or for its status, or else for its partial fill.
    if (events.accepted != nullptr) {
        pack(rows_, report(*events.accepted));
    }
    for (const Order* order : events.statuses) {
        if (order != events.accepted) {
            pack(rows_, report(*order));
        }
    }
    const Order* amended = events.statuses.empty() ? nullptr : events.statuses.back();
    for (const Trade& trade : events.trades) {
        const Order& order = *trade.order;
        pack(rows_, report(trade, events, fills_), order);
        if (order.is_open() && !order.account().is_house() && &order != events.accepted &&
            &order != amended) {
            pack(rows_, report(order));
        }
    }
    positions_.insert(positions_.end(), events.positions.begin(), events.positions.end());
    time_ = events.time;
}

std::string_view Batch::seal(const Venue& venue) {
    std::ranges::sort(positions_, {}, [](const Position* position) {
        return std::pair(position->instrument->id, position->account->id);
    });
    positions_.erase(std::ranges::unique(positions_).begin(), positions_.end());

    const Instrument* previous = nullptr;
    for (const Position* position : positions_) {
        pack(rows_, *position);
        const Market& market = venue.market(position->instrument->id);
        if (position->instrument != previous && market.last_price) {
            pack(rows_, MarketRecord{market.instrument.symbol, *market.last_price});
        }
        previous = position->instrument;
    }
    pack(rows_, CountersRecord{venue.counters(), time_});
    return rows_.bytes();
}

void Batch::clear() {
    rows_.clear();
    positions_.clear();
}

}  // namespace jxtp
