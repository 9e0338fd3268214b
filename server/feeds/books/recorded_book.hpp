// A vendor's book, at its own prices and sizes.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "server/feeds/books/exact.hpp"

namespace jxtp {

struct RecordedChange {
    OrderId order;  // none for a level's anonymous size
    Side side;
    Exact price;
    Exact before;
    Exact after;
};

// It logs every change. Whoever changes it keeps it from crossing.
class RecordedBook {
public:
    using Slot = std::uint32_t;
    static constexpr Slot no_slot = UINT32_MAX;

    struct Order {
        Exact price;
        Exact size;
        OrderId id;
        std::uint64_t arrival;
        Slot previous;
        Slot next;
        Side side;
    };

    // Its anonymous size belongs to no known order, and stands ahead of them.
    struct Level {
        Exact price;
        Exact size = 0;  // in all
        Exact anonymous = 0;
        std::uint64_t arrival = 0;  // of that
        Slot first = no_slot;
        Slot last = no_slot;
    };

    RecordedBook();
    ~RecordedBook();

    // The best is last, where most changes are.
    [[nodiscard]] std::span<const Level> levels(Side side) const { return sides_[index_of(side)]; }

    // From that price on, towards the best.
    [[nodiscard]] std::span<const Level> levels_from(Side side, Exact price) const;

    // These hold until the next change. Null if there is none.
    [[nodiscard]] const Level* level(Side side, Exact price) const;
    [[nodiscard]] const Order* find(OrderId id) const;
    [[nodiscard]] const Order* order_in(Slot slot) const {
        return slot == no_slot ? nullptr : &orders_[slot];
    }

    // The id must be new, and the size above 0.
    void add(OrderId id, Side side, Exact price, Exact size);

    // By at most what it has.
    void reduce(const Order& order, Exact size);

    // The anonymous size makes up the difference, and after that the newest orders.
    void set_level(Side side, Exact price, Exact size);

    // Removes the other side's levels that such an entry would cross. Returns whether there were
    // any.
    bool make_way_for(Side side, Exact price);

    void clear();

    [[nodiscard]] std::span<const RecordedChange> changes() const { return changes_; }
    void forget_changes() { changes_.clear(); }

private:
    struct Slots;
    using Position = std::vector<Level>::iterator;

    Position open_level(Side side, Exact price);
    void close_if_empty(Side side, Position level);
    void take_from(Level& level, Slot slot, Exact size);
    void set_anonymous(Side side, Level& level, Exact size);

    std::array<std::vector<Level>, 2> sides_;
    std::vector<Order> orders_;
    Slot first_free_ = no_slot;
    std::unique_ptr<Slots> slots_;  // by id
    std::uint64_t arrivals_ = 0;
    std::vector<RecordedChange> changes_;
};

}  // namespace jxtp
