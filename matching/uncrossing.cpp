// The matcher's moves for auctions: the breaker that starts one, and the end of each.
#include "matching/auction.hpp"
#include "matching/matcher.hpp"

namespace jxtp {
namespace {

// The house has the priority of the client before it.
std::pair<std::int64_t, bool> arrival_of(const Order& order) {
    return {order.priority, order.account().is_house()};
}

Order* first_in_auction(const Market& market, Side side) {
    const auto rank = [&](const Level& level) {
        return std::pair(side == Side::buy ? -level.price.units : level.price.units,
                         arrival_of(*level.first));
    };
    const Level* first = nullptr;
    for (const Book* book : books_in_auction(market)) {
        const Level* level = book != nullptr ? book->best(side) : nullptr;
        first =
            level != nullptr && (first == nullptr || rank(*level) < rank(*first)) ? level : first;
    }
    return first != nullptr ? first->first : nullptr;
}

// The funded orders that would trade at that price, and have reserved for a lower one.
std::vector<Order*> reserved_below(Price price, const Market& market) {
    std::vector<Order*> orders;
    for (const Book* book : books_in_auction(market)) {
        if (book == nullptr) {
            continue;
        }
        for (const Side side : {Side::buy, Side::sell}) {
            for (const auto& [key, level] : book->levels(side)) {
                if (!reaches(side, level.price, price)) {
                    break;
                }
                for (Order* order = level.first; order != nullptr; order = order->behind) {
                    if (order->position->funding != nullptr && reserved_price(*order) < price) {
                        orders.push_back(order);
                    }
                }
            }
        }
    }
    std::ranges::sort(orders, {}, &Order::priority);
    return orders;
}

}  // namespace

bool Matcher::trip(Market& market, Price price, const CircuitBreaker& breaker) {
    const Expiration time = whole_milliseconds(now());
    if (!market.state.is_open() ||
        market.recent_prices.admit(price, time, market.instrument, breaker)) {
        return false;
    }
    market.state.auction = {AuctionKind::volatility, time + breaker.duration};
    market.state.phase = Phase::auction;
    chronicle_.note_book(market);
    chronicle_.note_state(market);
    return true;
}

void Matcher::watch_middle(Market& market, std::optional<Price> bid, std::optional<Price> ask) {
    if (bid && ask) {
        stops_trading(market, {(bid->units + ask->units) / 2});
    }
}

// Without a seller who cannot pay the price may rise, and then the others are judged again.
Uncrossing Matcher::affordable_uncrossing(Market& market) {
    constexpr int most_rounds = 10;
    Uncrossing all = uncrossing_of(market).value_or(Uncrossing{});
    Price judged;
    for (int round = 0; round < most_rounds && all.price > judged && venue_.has_funded_accounts();
         ++round) {
        judged = all.price;
        const std::vector<Order*> lacking =
            treasury_.unaffordable_at(judged, reserved_below(judged, market));
        for (Order* order : lacking) {
            cancel(*order, CancelReason::insufficient_funds);
        }
        all = lacking.empty() ? all : uncrossing_of(market).value_or(Uncrossing{});
    }
    return all;
}

void Matcher::uncross(Market& market, Phase then) {
    for (const HouseOrder& wanted : std::exchange(market.waiting_house_orders, {})) {
        enter_house(market, wanted);
    }
    const Uncrossing all = affordable_uncrossing(market);
    for (Int128 left = all.volume; left > 0;) {
        Order* later = first_in_auction(market, Side::buy);
        Order* earlier = first_in_auction(market, Side::sell);
        // The house's age is not stored, and a restart must not change a fee.
        if (std::pair(!later->account().is_house(), arrival_of(*later)) <
            std::pair(!earlier->account().is_house(), arrival_of(*earlier))) {
            std::swap(later, earlier);
        }
        const Quantity size = std::min(later->unfilled(), earlier->unfilled());
        cross(market, *later, *earlier, {all.price, size}, Liquidity::taker);
        settle(*later, size);
        settle(*earlier, size);
        left -= size.units;
    }
    for (const Book* book : books_in_auction(market)) {
        for (const Side side : {Side::buy, Side::sell}) {
            while (book != nullptr && book != &market.book && book->best(side) != nullptr) {
                cancel(*book->best(side)->first, CancelReason::unfilled);
            }
        }
    }
    market.state.auction.reset();
    market.state.phase = then;
    market.recent_prices = {};
    chronicle_.note_book(market);
    chronicle_.note_state(market);
    if (all.volume > 0) {
        stops_trading(market, all.price);
        pass(market, Side::buy, all.price);
        pass(market, Side::sell, all.price);
    } else {
        watch_middle(market, market.best_of_house(Side::buy), market.best_of_house(Side::sell));
    }
    if (market.state.is_open()) {
        resume(market);
    }
}

}  // namespace jxtp
