// The matcher's moves for the house's orders.
#include <algorithm>

#include "matching/matcher.hpp"

namespace jxtp {

void Matcher::quote_house(Market& market, std::span<const HouseOrder> orders) {
    withdraw_house(market);
    for (const HouseOrder& wanted : orders) {
        if (!market.state.is_open() && market.book.is_reached_by(wanted.side, wanted.price)) {
            market.waiting_house_orders.push_back(wanted);
        } else {
            enter_house(market, wanted);
        }
    }
    pass_best_of(market, orders);
}

void Matcher::quote_house_again(Market& market, std::span<const HouseOrder> orders,
                                std::span<const HousePlace> places) {
    withdraw_house(market);
    for (const HouseOrder& wanted : orders) {
        if (!market.book.is_reached_by(wanted.side, wanted.price)) {
            enter_house(market, wanted);
        }
    }
    market.return_house_to(places);
}

void Matcher::resume(Market& market) {
    const std::vector<HouseOrder> waiting = std::exchange(market.waiting_house_orders, {});
    const auto resting = std::ssize(market.house_orders);
    for (const HouseOrder& wanted : waiting) {
        enter_house(market, wanted);
    }
    // They have the better prices, and a ladder lists those first.
    std::ranges::rotate(market.house_orders, market.house_orders.begin() + resting);
    pass_best_of(market, waiting);
    for (const Side side : {Side::buy, Side::sell}) {
        if (const std::optional<Price> price = market.price_for_stops(side)) {
            pass(market, side, *price);
        }
    }
}

void Matcher::withdraw_house(Market& market) {
    for (Order* order : market.house_orders) {
        if (order->is_open()) {
            venue_.lift(*order);
        }
        venue_.orders().recycle(*order);
    }
    market.house_orders.clear();
    market.waiting_house_orders.clear();
    market.recovered_places.clear();
    touch(market.instrument.id);
}

void Matcher::enter_house(Market& market, const HouseOrder& terms) {
    if (venue_.position(house_account, market.instrument.id).has_room(terms.side, terms.quantity)) {
        enter(*market.house_orders.emplace_back(&venue_.new_house_order(market, terms)));
    }
}

void Matcher::pass_best_of(Market& market, std::span<const HouseOrder> ladder) {
    for (const Side side : {Side::buy, Side::sell}) {
        const auto best = std::ranges::find(ladder, opposite(side), &HouseOrder::side);
        if (best != ladder.end()) {
            pass(market, side, best->price);
        }
    }
}

}  // namespace jxtp
