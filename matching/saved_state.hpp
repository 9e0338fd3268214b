// A state that the venue, or one account, can be put back to.
#pragma once

#include <vector>

#include "matching/funds.hpp"
#include "matching/market.hpp"
#include "matching/plan.hpp"

namespace jxtp {

struct SavedMarket : MarketFacts {
    InstrumentId instrument{};
    std::vector<HouseOrder> house_orders{};
    std::vector<HousePlace> house_places{};

    // All but the house's orders in the book.
    void put_into(Market& market) const { static_cast<MarketFacts&>(market) = *this; }
};

// Its orders and positions point into the venue, but are not part of it.
struct SavedState {
    std::vector<Order> orders;  // the open ones, in queue order
    std::vector<Position> positions;
    std::vector<SavedMarket> markets;
    std::vector<Plan> plans{};      // for whoever runs the desk
    std::vector<SavedCash> cash{};  // one without an id is opening cash, and is entered as that
};

}  // namespace jxtp
