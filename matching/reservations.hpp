// The open orders on one side of a funded position, as far as they need funds.
#pragma once

#include <vector>

#include "matching/fees.hpp"

namespace jxtp {

[[nodiscard]] inline Price reserved_price(const Order& order) {
    return order.price ? *order.price
                       : order.instructions().stop_price.value_or(order.costs().reserved_at);
}

class Reservations {
public:
    void add(const Order& order);
    void remove(const Order& order);

    // For an order that is there, and stays. `by` may be negative.
    void reduce(const Order& order, Quantity by);

    [[nodiscard]] const Money& fees() const { return fees_; }

    // What is left once the first orders in time priority have closed a position of this size. It
    // takes time for the orders that have changed sides of that line since the last call.
    [[nodiscard]] Turnover beyond(Quantity closed);

private:
    using Place = std::uint32_t;

    // Those that are open form a ring through the first, which is no order.
    struct Entry {
        Price price{};
        Quantity size{};
        Money fee{};
        Place before = 0;
        Place after = 0;
        bool is_open = false;

        [[nodiscard]] Turnover turnover() const { return {price, size}; }
    };

    Place place_for(std::int64_t priority);
    Place find(std::int64_t priority);
    void pack(std::int64_t room_for);
    void resize(Place place, const Order& order, Quantity size);

    // By priority. New orders come last and finished ones are only unlinked, so no order allocates.
    std::vector<std::int64_t> priorities_{INT64_MIN};
    std::vector<Entry> entries_{Entry{}};
    std::size_t open_ = 0;
    Place last_found_ = 0;  // a fill reduces an order, and then removes it
    Place boundary_ = 0;
    Turnover all_;
    Turnover before_boundary_;
    Money fees_;
};

}  // namespace jxtp
