// The house's orders in one book: by id, and which of them stand ahead of a client.
#pragma once

#include <map>
#include <memory_resource>
#include <unordered_map>
#include <unordered_set>

#include "matching/book.hpp"

namespace jxtp {

// The priority of a house order, or of a part of one, that is not last in its queue.
struct HousePlace {
    OrderId order{};
    std::int64_t priority = 0;
    Price price{};
    std::optional<Quantity> size{};  // absent: all of it

    friend bool operator==(const HousePlace&, const HousePlace&) = default;
};

// What clients have taken of each recorded entry.
using Takings = std::map<OrderId, Quantity>;

// A recorded level that grows behind a client is in several parts, which share its id.
class HouseOrders {
public:
    explicit HouseOrders(std::pmr::memory_resource* memory) : parts_(memory), passed_(memory) {}

    void add(Order& part) { parts_.emplace(part.id, Part{&part, ++arrivals_}); }
    void remove(const Order& part);

    // Ahead of a client's order joining this level, and for a part that is put back in its place.
    void note_passed(const Level& level);
    void note_passed(const Order& part) { passed_.insert(&part); }

    // Null if there is none.
    [[nodiscard]] Order* any() const {
        return parts_.empty() ? nullptr : parts_.begin()->second.order;
    }
    [[nodiscard]] Order* last_part_of(OrderId id) const;

    [[nodiscard]] std::optional<Price> best(Side side, const Book& book) const;

    // What is left of each, in the order in which they came.
    [[nodiscard]] std::vector<HouseOrder> all() const;

    // By id, and then by priority.
    [[nodiscard]] std::vector<HousePlace> places(bool with_sizes) const;

private:
    struct Part {
        Order* order;
        std::int64_t arrival;
    };

    std::pmr::unordered_multimap<OrderId, Part> parts_;
    std::pmr::unordered_set<const Order*> passed_;  // so that places() need not read a whole book
    std::int64_t arrivals_ = 0;
};

}  // namespace jxtp
