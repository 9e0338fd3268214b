// Queues and takings at the prices that have left a recording's view, until they come back into it.
#pragma once

#include <map>
#include <vector>

#include "matching/depth.hpp"
#include "matching/house_orders.hpp"

namespace jxtp {

// It goes by price, since what comes back may have another id.
struct UnseenLevels {
    // In place of a priority. What clients have taken was at the front.
    static constexpr std::int64_t taken = -1;

    struct Place {
        Side side;
        Price price;
        std::int64_t priority;

        friend bool operator==(const Place&, const Place&) = default;

        // On each side, the best price first.
        friend bool operator<(const Place& a, const Place& b) {
            const auto rank = [](const Place& each) {
                return std::tuple(each.side,
                                  each.side == Side::buy ? -each.price.units : each.price.units,
                                  each.priority);
            };
            return rank(a) < rank(b);
        }
    };

    std::map<Place, Quantity> sizes{};

    // Takes off the entry what clients had taken, and returns the places that the rest had.
    std::vector<HousePlace> bring_back(HouseOrder& entry, Takings& takings);

    // For an order in the book.
    [[nodiscard]] Int128 ahead_of(const Order& order) const;

    // Returns how much of `size` that has used up.
    Quantity trade_ahead_of(const Order& order, Quantity size);

    void forget_at(Side side, Price price);
    void forget_within(const View& view);

    friend bool operator==(const UnseenLevels&, const UnseenLevels&) = default;
};

}  // namespace jxtp
