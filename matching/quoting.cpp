// The matcher's moves for the house's whole ladder or book.
#include <algorithm>

#include "matching/lots.hpp"
#include "matching/matcher.hpp"

namespace jxtp {
namespace {

// One that was saved or recorded has its id already.
HouseOrder numbered(std::span<const HouseOrder> ladder, std::size_t place) {
    HouseOrder order = ladder[place];
    order.id = order.id != OrderId{} ? order.id : static_cast<OrderId>(place + 1);
    return order;
}

std::optional<Price> best_in(std::span<const HouseOrder> ladder, Side side) {
    const auto best = std::ranges::find(ladder, side, &HouseOrder::side);
    return best != ladder.end() ? std::optional(best->price) : std::nullopt;
}

// Only what is still taken of an entry that is still there goes into `kept`.
void deduct(const Takings& taken, HouseOrder& entry, Takings& kept) {
    if (const auto found = taken.find(entry.id); found != taken.end()) {
        entry.quantity -= kept[entry.id] = std::min(found->second, entry.quantity);
    }
}

// Without any orders, as in closed hours, nothing is left to come back.
void forget_what_shows(UnseenLevels& unseen, std::span<const HouseOrder> orders) {
    if (orders.empty()) {
        unseen = {};
    }
    for (const HouseOrder& order : orders) {
        unseen.forget_at(order.side, order.price);
    }
}

}  // namespace

void Matcher::quote_house(Market& market, std::span<const HouseOrder> orders,
                          std::span<const HousePlace> places, Crossing crossing) {
    withdraw_house(market);
    if (crossing == Crossing::trades || market.recent_prices.is_empty()) {
        watch_middle(market, best_in(orders, Side::buy), best_in(orders, Side::sell));
    }
    if (!market.has_depth()) {
        market.unseen = {};
    }
    // The orders of a halted book are as they were left, and not as they were recorded.
    const bool is_net = market.has_depth() && market.state.is_halted();
    const Takings taken = is_net ? Takings() : std::exchange(market.taken, {});
    for (std::size_t place = 0; place < orders.size(); ++place) {
        HouseOrder order = numbered(orders, place);
        if (market.has_depth()) {
            deduct(taken, order, market.taken);
        }
        const std::vector<HousePlace> earlier =
            is_net ? std::vector<HousePlace>() : market.unseen.bring_back(order, market.taken);
        if (order.quantity.is_zero()) {
            continue;
        }
        if (market.state.auction || !market.book.is_reached_by(order.side, order.price)) {
            venue_.rest_house(market, order, earlier.empty() ? places : earlier);
        } else if (crossing == Crossing::trades) {
            enter_or_wait(market, order);
        } else if (crossing == Crossing::waits) {
            market.waiting_house_orders.push_back(order);
        }
    }
    if (!is_net) {
        forget_what_shows(market.unseen, orders);
    }
    if (crossing == Crossing::trades) {
        pass_best_of(market, orders);
    }
}

void Matcher::rescale_house(Market& market, std::span<const HouseOrder> orders) {
    std::vector<HousePlace> places = market.house_places();
    Takings before = market.taken;
    for (const HousePlace& place : places) {
        before.try_emplace(place.order);
    }
    for (const HouseOrder& entry :
         before.empty() ? std::vector<HouseOrder>() : market.house.all()) {
        if (const auto known = before.find(entry.id); known != before.end()) {
            known->second += entry.quantity;
        }
    }
    for (const HouseOrder& entry : orders) {
        const auto known = before.find(entry.id);
        if (known == before.end() || known->second.is_zero()) {
            continue;
        }
        const auto scaled = [&](Quantity part) {
            return scaled_to_lots(entry.quantity, part.units, known->second.units,
                                  market.instrument);
        };
        for (HousePlace& place :
             std::ranges::equal_range(places, entry.id, {}, &HousePlace::order)) {
            place.size = scaled(place.size.value_or(known->second));
        }
        if (const auto taken = market.taken.find(entry.id); taken != market.taken.end()) {
            taken->second = scaled(taken->second);
        }
    }
    quote_house(market, orders, places);
}

void Matcher::resume(Market& market) {
    const std::vector<HouseOrder> waiting = std::exchange(market.waiting_house_orders, {});
    for (const HouseOrder& wanted : waiting) {
        enter_house(market, wanted);
    }
    pass_best_of(market, waiting);
    while (!market.sleepers.empty()) {
        wake(*market.sleepers.begin()->second);
    }
    for (const Side side : {Side::buy, Side::sell}) {
        if (const std::optional<Price> price = market.price_for_stops(side)) {
            pass(market, side, *price);
        }
    }
}

void Matcher::withdraw_house(Market& market) {
    while (Order* order = market.house.any()) {
        venue_.lift(*order);
        venue_.orders().recycle(*order);
    }
    market.waiting_house_orders.clear();
    market.recovered_places.clear();
    chronicle_.note_book(market);
}

void Matcher::enter_house(Market& market, const HouseOrder& terms) {
    if (!market.book.is_reached_by(terms.side, terms.price)) {
        venue_.rest_house(market, terms);
        chronicle_.note_book(market);
    } else if (venue_.position(house_account, market.instrument.id)
                   .has_room(terms.side, terms.quantity)) {
        enter(venue_.new_house_order(market, terms));
    }
}

void Matcher::enter_or_wait(Market& market, const HouseOrder& terms) {
    if (!market.state.takes_orders() && market.book.is_reached_by(terms.side, terms.price)) {
        market.waiting_house_orders.push_back(terms);
    } else {
        enter_house(market, terms);
    }
}

void Matcher::pass_best_of_house(Market& market) {
    for (const Side side : {Side::buy, Side::sell}) {
        const std::optional<Price> best =
            market.stops.nearest(side) ? market.best_of_house(opposite(side)) : std::nullopt;
        if (best) {
            pass(market, side, *best);
        }
    }
}

void Matcher::pass_best_of(Market& market, std::span<const HouseOrder> ladder) {
    for (const Side side : {Side::buy, Side::sell}) {
        if (const std::optional<Price> best = best_in(ladder, opposite(side))) {
            pass(market, side, *best);
        }
    }
}

}  // namespace jxtp
