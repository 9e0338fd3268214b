#include "matching/market.hpp"

#include <algorithm>

namespace jxtp {

std::optional<Decimal> Market::mark_price() const {
    const Level* bid = book.best(Side::buy);
    const Level* ask = book.best(Side::sell);
    if (bid == nullptr || ask == nullptr) {
        return last_price;
    }
    // Half of a sum is five times the sum, one decimal further down.
    return Decimal{Int128{bid->price.units + ask->price.units} * 5, instrument.tick.scale + 1};
}

std::optional<Price> Market::best_of_house(Side side) const {
    std::optional<Price> best;
    for (const auto& [id, order] : house_orders) {
        if (order->side == side && (!best || reaches(side, order->price, *best))) {
            best = order->price;
        }
    }
    return best;
}

std::optional<Price> Market::price_for_stops(Side side) const {
    if (const std::optional<Price> best = best_of_house(opposite(side))) {
        return best;
    }
    if (!last_price) {
        return std::nullopt;
    }
    // It may be from another grid. Rounded away from the stops, it passes just the same ones.
    const int scale = std::max(last_price->scale, instrument.tick.scale);
    const Int128 unit = power_of_ten(scale - instrument.tick.scale);
    const Int128 exact = last_price->mantissa_at(scale).value_or(0);
    const Int128 units = (exact + (side == Side::buy ? 0 : unit - 1)) / unit;
    return Price{static_cast<std::int64_t>(std::min<Int128>(units, max_units + 1))};
}

std::vector<HouseOrder> Market::resting_house_orders() const {
    std::vector<HouseOrder> orders;
    orders.reserve(house_orders.size());
    for (const auto& [id, order] : house_orders) {
        orders.push_back({order->side, order->level->price, order->unfilled(), id});
    }
    return orders;
}

std::vector<HousePlace> Market::house_places() const {
    std::vector<HousePlace> places = recovered_places;
    for (const auto& [id, order] : house_orders) {
        if (order->priority < order->level->last->priority) {
            places.push_back({id, order->priority});
        }
    }
    return places;
}

void Market::return_house_to(std::span<const HousePlace> places) {
    for (const HousePlace& place : places) {
        if (const auto found = house_orders.find(place.order); found != house_orders.end()) {
            Book::advance(*found->second, place.priority);
        }
    }
}

}  // namespace jxtp
