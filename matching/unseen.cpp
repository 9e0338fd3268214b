#include "matching/unseen.hpp"

#include <algorithm>

namespace jxtp {
namespace {

using Sizes = std::map<UnseenLevels::Place, Quantity>;

// From `first` on at its price, and before that priority. Visits each with the size that it gives.
void use_up(Sizes& sizes, UnseenLevels::Place first, std::int64_t before, Quantity wanted,
            const auto& visit) {
    const auto end = sizes.lower_bound({first.side, first.price, before});
    for (auto each = sizes.lower_bound(first); each != end && !wanted.is_zero();) {
        const Quantity size = std::min(each->second, wanted);
        visit(each->first.priority, size);
        wanted -= size;
        each->second -= size;
        each = each->second.is_zero() ? sizes.erase(each) : std::next(each);
    }
}

}  // namespace

std::vector<HousePlace> UnseenLevels::bring_back(HouseOrder& entry, Takings& takings) {
    std::vector<HousePlace> places;
    use_up(sizes, {entry.side, entry.price, taken}, INT64_MAX, entry.quantity,
           [&](std::int64_t priority, Quantity size) {
               if (priority == taken) {
                   takings[entry.id] += size;
                   entry.quantity -= size;
               } else {
                   places.push_back({entry.id, priority, entry.price, size});
               }
           });
    return places;
}

Int128 UnseenLevels::ahead_of(const Order& order) const {
    Int128 ahead = 0;
    const auto end = sizes.lower_bound({order.side, order.level->price, order.priority});
    for (auto each = sizes.lower_bound({order.side, order.level->price, 0}); each != end; ++each) {
        ahead += each->second.units;
    }
    return ahead;
}

Quantity UnseenLevels::trade_ahead_of(const Order& order, Quantity size) {
    Quantity used;
    use_up(sizes, {order.side, order.level->price, 0}, order.priority, size,
           [&](std::int64_t /*priority*/, Quantity part) { used += part; });
    return used;
}

void UnseenLevels::forget_at(Side side, Price price) {
    sizes.erase(sizes.lower_bound({side, price, taken}),
                sizes.lower_bound({side, price, INT64_MAX}));
}

void UnseenLevels::forget_within(const View& view) {
    for (const Side side : {Side::buy, Side::sell}) {
        const Price best{side == Side::buy ? max_units : 0};
        for (auto each = sizes.lower_bound({side, best, taken});
             each != sizes.end() && each->first.side == side &&
             view.shows(side, each->first.price);) {
            each = sizes.erase(each);
        }
    }
}

}  // namespace jxtp
