// Answers REQUEST messages.
#pragma once

#include "protocol/jxtp/requests.hpp"
#include "server/jxtp/connection.hpp"
#include "server/jxtp/order_listing.hpp"

namespace jxtp {

// Each returns a refusal for the caller to send, or else has replied. The answers are no news, so
// rules about trades, statuses and the like leave them alone.
class Queries {
public:
    using Problem = std::optional<Refusal>;

    explicit Queries(Sequencer& sequencer)
        : sequencer_(sequencer), venue_(sequencer.venue()), store_(sequencer.store()) {}

    Problem answer(PortfolioQuery query, JxtpConnection& client);
    Problem answer(AccountQuery query, JxtpConnection& client);
    Problem answer(InstrumentsQuery query, JxtpConnection& client);
    Problem answer(OpenOrdersQuery query, JxtpConnection& client);
    Problem answer(OrderQuery query, JxtpConnection& client);
    Problem answer(BalancesQuery query, JxtpConnection& client);
    Problem answer(HistoryQuery query, JxtpConnection& client);
    Problem answer(BookQuery query, JxtpConnection& client);
    Problem answer(CandlesQuery query, JxtpConnection& client);

    void on_events(const Events& events);

private:
    Sequencer& sequencer_;
    const Venue& venue_;
    const Store& store_;
    Encoder encoder_;
    std::vector<std::weak_ptr<OrderListing>> listings_;
};

}  // namespace jxtp
