#include "matching/house_orders.hpp"

#include <algorithm>

namespace jxtp {

void HouseOrders::remove(const Order& part) {
    auto found = parts_.find(part.id);
    while (found->second.order != &part) {
        ++found;
    }
    parts_.erase(found);
    if (!passed_.empty()) {
        passed_.erase(&part);
    }
}

void HouseOrders::note_passed(const Level& level) {
    const Order* order = level.house_orders > 0 ? level.last : nullptr;
    while (order != nullptr && order->account().is_house() && passed_.insert(order).second) {
        order = order->ahead;
    }
}

Order* HouseOrders::last_part_of(OrderId id) const {
    const Part* last = nullptr;
    for (auto [each, end] = parts_.equal_range(id); each != end; ++each) {
        last = last == nullptr || each->second.arrival > last->arrival ? &each->second : last;
    }
    return last != nullptr ? last->order : nullptr;
}

// A ladder's few orders may lie behind a great many levels of clients'.
std::optional<Price> HouseOrders::best(Side side, const Book& book) const {
    constexpr std::size_t few = 32;
    std::optional<Price> best;
    if (parts_.size() <= few) {
        for (const auto& [id, part] : parts_) {
            if (part.order->side == side && (!best || reaches(side, part.order->price, *best))) {
                best = part.order->price;
            }
        }
        return best;
    }
    for (const auto& [key, level] : book.levels(side)) {
        if (level.house_orders > 0) {
            return level.price;
        }
    }
    return std::nullopt;
}

std::vector<HouseOrder> HouseOrders::all() const {
    std::map<std::int64_t, HouseOrder> by_arrival;
    for (auto each = parts_.begin(); each != parts_.end();) {
        const Order& some = *each->second.order;
        HouseOrder whole{some.side, some.level->price, {}, some.id};
        std::int64_t first = INT64_MAX;
        for (; each != parts_.end() && each->first == whole.id; ++each) {
            whole.quantity += each->second.order->unfilled();
            first = std::min(first, each->second.arrival);
        }
        by_arrival.emplace(first, whole);
    }
    std::vector<HouseOrder> orders;
    orders.reserve(by_arrival.size());
    for (const auto& [arrival, order] : by_arrival) {
        orders.push_back(order);
    }
    return orders;
}

std::vector<HousePlace> HouseOrders::places(bool with_sizes) const {
    std::vector<HousePlace> places;
    for (const Order* part : passed_) {
        if (part->level->client_orders > 0 && part->priority < part->level->last->priority) {
            places.push_back({part->id, part->priority, part->level->price,
                              with_sizes ? std::optional(part->unfilled()) : std::nullopt});
        }
    }
    std::ranges::sort(places, {}, [](const HousePlace& place) {
        return std::tuple(place.order, place.priority, place.size);
    });
    return places;
}

}  // namespace jxtp
