// Auctions against a naive one, which tries every tick on a list of orders.
#include "matching/auction.hpp"

#include <set>

#include "support/catch.hpp"
#include "support/floor.hpp"
#include "support/random.hpp"

namespace jxtp::test {
namespace {

struct Bid {
    std::string id;
    std::int64_t amount;  // negative sells
    std::optional<std::int64_t> price;
    bool rests = true;
    std::int64_t filled = 0;

    [[nodiscard]] bool takes(std::int64_t at) const {
        return !price || (amount > 0 ? *price >= at : *price <= at);
    }
};

struct Trial {
    std::int64_t price = 0;
    std::int64_t volume = 0;
    std::int64_t imbalance = 0;
};

Trial try_price(const std::vector<Bid>& orders, std::int64_t price) {
    std::int64_t bid = 0;
    std::int64_t offered = 0;
    for (const Bid& order : orders) {
        (order.amount > 0 ? bid : offered) += order.takes(price) ? std::abs(order.amount) : 0;
    }
    return {price, std::min(bid, offered), bid - offered};
}

void keep_least(std::vector<Trial>& trials, const auto& rank) {
    const std::int64_t least = rank(std::ranges::min(trials, {}, rank));
    std::erase_if(trials, [&](const Trial& trial) { return rank(trial) != least; });
}

// Prices are cents, and the tick is five.
Trial naive_auction(const std::vector<Bid>& orders, std::optional<std::int64_t> last) {
    std::set<std::int64_t> limits;
    for (const Bid& order : orders) {
        if (order.price) {
            limits.insert(*order.price);
        }
    }
    if (limits.empty()) {
        return last ? try_price(orders, *last) : Trial{};
    }
    std::vector<Trial> trials;
    for (std::int64_t price = *limits.begin(); price <= *limits.rbegin(); price += 5) {
        trials.push_back(try_price(orders, price));
    }
    keep_least(trials, [](const Trial& trial) { return -trial.volume; });
    keep_least(trials, [](const Trial& trial) { return std::abs(trial.imbalance); });
    if (std::ranges::all_of(trials, [](const Trial& trial) { return trial.imbalance > 0; })) {
        return trials.back();
    }
    if (std::ranges::any_of(trials, [](const Trial& trial) { return trial.imbalance >= 0; })) {
        const std::int64_t twice = last ? 2 * *last : trials.front().price + trials.back().price;
        keep_least(trials, [&](const Trial& trial) { return std::abs((2 * trial.price) - twice); });
    }
    return trials.front();
}

void fill_naively(std::vector<Bid>& orders, const Trial& result) {
    std::multimap<std::int64_t, Bid> by_price;
    for (const Bid& order : orders) {
        by_price.emplace(order.price ? *order.price * (order.amount > 0 ? -1 : 1) : INT64_MIN,
                         order);
    }
    std::ranges::transform(by_price, orders.begin(), [](const auto& each) { return each.second; });
    std::array left{result.volume, result.volume};
    for (Bid& order : orders) {
        std::int64_t& own = left.at(order.amount > 0 ? 0 : 1);
        order.filled = std::min(own, std::abs(order.amount));
        own -= order.filled;
    }
}

// Returns those that take part.
std::vector<Bid> place_at_random(Floor& floor, Random& random) {
    std::vector<Bid> orders;
    const std::int64_t width = random.between(1, 12);
    for (std::int64_t count = random.between(0, 16); count > 0; --count) {
        Bid bid{std::to_string(count), random.between(1, 4) * (random.one_in(2) ? 1 : -1), {}};
        NewOrder order{.account = random.one_in(2) ? alice : bob,
                       .id = ClientId{bid.id},
                       .instrument = "X",
                       .amount = {bid.amount}};
        if (!random.one_in(6)) {
            bid.price = 1000 + (5 * random.between(-width, width));
            order.price = {*bid.price, 2};
        }
        if (random.one_in(4)) {
            order.instructions.auction = random.one_in(4) ? AuctionKind::open : AuctionKind::close;
        } else if (bid.price && random.one_in(4)) {
            order.instructions.display = Decimal{1};
        }
        order.mode = bid.price ? Mode::gtc : Mode::ioc;
        bid.rests = bid.price && !order.instructions.auction;
        floor.apply(order);
        REQUIRE_FALSE(floor.last_events->refusal);
        REQUIRE(floor.last_events->first<Matched>() == nullptr);
        if (order.instructions.auction != AuctionKind::open) {
            orders.push_back(bid);
        }
    }
    return orders;
}

void compare_with_naive(Random& random) {
    Floor floor({.tick = "0.05"});
    Market& market = floor.venue.market(instrument_x);
    market.instrument.has_auctions = {true, true};
    std::optional<std::int64_t> last;
    if (!random.one_in(4)) {
        last = 1000 + (5 * random.between(-14, 14));
        market.last_price = {*last, 2};
    }
    floor.apply(
        SetMarket{instrument_x, {.phase = Phase::auction, .auction = Auction{AuctionKind::close}}});
    std::vector<Bid> orders = place_at_random(floor, random);
    const Trial expected = naive_auction(orders, last);
    REQUIRE(uncrossing_of(market) ==
            (expected.volume > 0
                 ? std::optional(Uncrossing{{expected.price}, expected.volume, expected.imbalance})
                 : std::nullopt));

    floor.apply(Uncross{instrument_x});
    floor.last_events->for_each(
        [&](const Matched& match) { REQUIRE(match.fill.price.units == expected.price); });
    fill_naively(orders, expected);
    for (const Bid& bid : orders) {
        const Order* found = floor.venue.orders().find(alice, bid.id);
        const Order& order = found != nullptr ? *found : *floor.venue.orders().find(bob, bid.id);
        REQUIRE(order.filled.units == bid.filled);
        REQUIRE(order.is_open() == (bid.rests && bid.filled < std::abs(bid.amount)));
    }
    const Level* best = market.book.best(Side::buy);
    REQUIRE((best == nullptr || !market.book.is_reached_by(Side::buy, best->price)));
}

}  // namespace

TEST_CASE("an auction agrees with a naive one on random books", "[matching]") {
    for (int round = 0; round < 20'000; ++round) {
        Random random(round);
        INFO(random.origin());
        compare_with_naive(random);
    }
}

TEST_CASE("a breaker agrees with a list of all prices, to a part of its window", "[matching]") {
    using std::chrono::milliseconds;
    const Instrument instrument{"X", {1}, {1}, "USD"};
    const CircuitBreaker breaker{{{20}}, milliseconds(6400), milliseconds(1)};
    Random random(0);
    INFO(random.origin());
    RecentPrices prices;
    std::vector<PastPrice> all;
    Expiration now{};
    Price price{1000};
    int trips = 0;
    for (int step = 0; step < 20'000; ++step) {
        now += milliseconds(random.between(0, 150));
        price.units += random.between(-3, 3);
        if (!all.empty()) {
            all.back().until = now;
        }
        const auto is_too_far_within = [&](milliseconds window) {
            return std::ranges::any_of(all, [&](const PastPrice& past) {
                return past.until >= now - window && std::abs(past.price.units - price.units) > 20;
            });
        };
        const bool is_admitted = prices.admit(price, now, instrument, breaker);
        REQUIRE((is_admitted ? !is_too_far_within(breaker.window)
                             : is_too_far_within(breaker.window + milliseconds(100))));
        if (is_admitted) {
            all.push_back({price, now});
        } else {
            ++trips;
            prices = {};
            all.clear();
        }
    }
    CHECK(trips > 20);
}

}  // namespace jxtp::test
