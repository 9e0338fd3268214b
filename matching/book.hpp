// One instrument's resting orders, by price and then by time. It queues; the engine trades.
#pragma once

#include <array>
#include <map>
#include <memory_resource>
#include <optional>
#include <vector>

#include "matching/fees.hpp"

namespace jxtp {

struct Level {
    Price price;
    Int128 volume = 0;  // what its orders show, in units
    Int128 hidden = 0;
    Order* first = nullptr;
    Order* last = nullptr;
    std::uint32_t house_orders = 0;
    std::uint32_t client_orders = 0;
};

struct DepthLevel {
    Price price;
    Int128 volume = 0;

    friend bool operator==(const DepthLevel&, const DepthLevel&) = default;
};

// Whether an order on `side` with this limit would trade at `price`.
[[nodiscard]] inline bool reaches(Side side, std::optional<Price> limit, Price price) {
    return !limit || (side == Side::buy ? *limit >= price : *limit <= price);
}

// What the orders before a resting one show, at its price.
[[nodiscard]] Int128 size_ahead_of(const Order& order);

// An order on its way into the book.
struct Taker {
    Side side;
    std::optional<Price> limit;
    const Position* position;
};

class Book {
public:
    // Bids are keyed by their negated price, so that on both sides the best level comes first.
    using Levels = std::pmr::map<std::int64_t, Level>;

    explicit Book(std::pmr::memory_resource* memory) : sides_{Levels(memory), Levels(memory)} {}
    Book(Book&&) = default;  // a copy's orders would point to the original

    // An order must be added to it next.
    Level& level_for(Side side, Price price);

    // Puts the order last in the level's queue, or in that at `price`.
    static void add(Order& order, Level& level);
    void add(Order& order, Price price) { add(order, level_for(order.side, price)); }
    void remove(Order& order);

    // Gives a resting order an earlier priority, and moves it ahead of those with a later one.
    static void advance(Order& order, std::int64_t priority);

    [[nodiscard]] const Level* best(Side side) const {
        const Levels& levels = sides_[index_of(side)];
        return levels.empty() ? nullptr : &levels.begin()->second;
    }

    [[nodiscard]] const Levels& levels(Side side) const { return sides_[index_of(side)]; }

    // The best price on a side at which a client has an order.
    [[nodiscard]] std::optional<Price> best_of_clients(Side side) const;

    // Whether an order with these terms would meet any other.
    [[nodiscard]] bool is_reached_by(Side side, std::optional<Price> limit) const {
        const Level* level = best(opposite(side));
        return level != nullptr && reaches(side, limit, level->price);
    }

    // How much of `wanted` the taker could fill now: hidden orders count, and its own only if it
    // may trade with them.
    [[nodiscard]] Turnover would_fill(const Taker& taker, Quantity wanted) const;
    [[nodiscard]] Quantity available(const Taker& taker, Quantity wanted) const {
        return would_fill(taker, wanted).size;
    }

    // How many hidden parts of icebergs would come up while the taker fills `wanted`, or else some
    // number above `limit`.
    [[nodiscard]] std::int64_t hidden_parts_for(const Taker& taker, Quantity wanted,
                                                std::int64_t limit) const;

    // Replaces `levels` with the best `count` levels of a side.
    void depth(Side side, std::size_t count, std::vector<DepthLevel>& levels) const;

private:
    static std::int64_t key(Side side, Price price) {
        return side == Side::buy ? -price.units : price.units;
    }

    Level*& shortcut(Side side, Price price);

    std::array<Levels, 2> sides_;

    // Recently used levels of each side, by a hash of their price, which spare most searches.
    std::array<std::array<Level*, 256>, 2> shortcuts_{};
};

}  // namespace jxtp
