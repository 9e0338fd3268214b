// The house's walk and its timetable.
#include <algorithm>
#include <cmath>

#include "server/core/house.hpp"
#include "server/feeds/walk.hpp"
#include "support/catch.hpp"
#include "support/floor.hpp"
#include "support/random.hpp"

namespace jxtp::test {
namespace {

using namespace std::chrono_literals;

constexpr WalkSettings settings{{100'000}, {5'000}, {20}, {300}};

Instrument instrument(const std::string& symbol = "X") {
    return {symbol, decimal("0.05"), decimal("100"), "USD"};
}

std::vector<std::int64_t> path(const Walk& walk, std::uint64_t steps) {
    std::vector<std::int64_t> prices;
    prices.reserve(steps);
    for (std::uint64_t step = 0; step < steps; ++step) {
        prices.push_back(walk.middle(step).units);
    }
    return prices;
}

double typical_move(const std::vector<std::int64_t>& prices, std::size_t lag) {
    double sum = 0;
    for (std::size_t step = lag; step < prices.size(); ++step) {
        sum += std::pow(static_cast<double>(prices[step] - prices[step - lag]), 2);
    }
    return std::sqrt(sum / static_cast<double>(prices.size() - lag));
}

}  // namespace

TEST_CASE("a walk follows from its seed and symbol alone", "[server]") {
    const auto prices = path(Walk(instrument(), settings, 1), 100);
    CHECK(prices == path(Walk(instrument(), settings, 1), 100));
    CHECK(prices != path(Walk(instrument(), settings, 2), 100));
    CHECK(prices != path(Walk(instrument("Y"), settings, 1), 100));
    // Users' recorded tests depend on the path, so it must not change between releases.
    CHECK(std::vector(prices.begin(), prices.begin() + 6) ==
          std::vector<std::int64_t>{100'000, 99'975, 99'980, 100'000, 100'045, 99'975});
}

TEST_CASE("a walk wanders over minutes, reverts over hours and keeps its range", "[server]") {
    Random random;
    INFO(random.origin());
    const auto seed = static_cast<std::uint64_t>(random.between(0, 1'000'000));
    const auto prices = path(Walk(instrument(), settings, seed), 400'000);
    CHECK(prices.front() == 100'000);
    CHECK(std::ranges::min(prices) >= 95'000);
    CHECK(std::ranges::max(prices) <= 105'000);

    // A random walk goes ten times as far in a hundred times the steps; a reverting one stops.
    const double growth = typical_move(prices, 100) / typical_move(prices, 1);
    CHECK((growth > 7 && growth < 13));
    CHECK(typical_move(prices, 100'000) < 1.5 * typical_move(prices, 5'000));
}

TEST_CASE("a ladder has its levels on the grid, around the spread", "[server]") {
    const Walk walk(instrument(), settings, 1);
    std::vector<HouseOrder> orders;
    for (std::uint64_t step = 0; step < 500; ++step) {
        walk.ladder(step, orders);
        REQUIRE(orders.size() == 10);
        REQUIRE(orders[5].price.units - orders[0].price.units == 20);
        for (const HouseOrder& order : orders) {
            REQUIRE((order.side == Side::buy) == (order.price < walk.middle(step)));
            REQUIRE(order.price.units % 5 == 0);
            REQUIRE((order.quantity.units % 100 == 0 && order.quantity.units >= 300));
        }
    }
}

TEST_CASE("a ladder leaves out prices that would not be positive", "[server]") {
    std::vector<HouseOrder> orders;
    Walk(instrument(), {{15}, {0}, {10}, {100}}, 1).ladder(0, orders);
    CHECK(std::ranges::count(orders, Side::buy, &HouseOrder::side) == 2);
}

TEST_CASE("the house joins at the current step, and then moves once an interval", "[server]") {
    Floor floor;
    const Market& market = floor.venue.market(instrument_x);
    const Walk walk(instrument(), settings, 1);
    House house(opening_time, opening_time);
    house.set_path(instrument_x, std::make_unique<Walk>(walk));
    const Timestamp now = opening_time + 1h + 1ms;
    CHECK(house.current_move(market.instrument, market.state, false, now)
              .orders.front()
              .price.units == walk.middle(7200).units - 10);
    house.follow(market, now);
    CHECK((house.next_move().value_or(DueMove{}).time ==
           whole_milliseconds(opening_time) + 1h + 500ms));
    CHECK(std::get<QuoteHouse>(house.take_move(market, now + 499ms)).orders.front().price.units ==
          walk.middle(7201).units - 10);
}

TEST_CASE("the first step that reaches a price is the first whose ladder would trade", "[server]") {
    Random random;
    INFO(random.origin());
    const Walk walk(instrument(), settings, 3);
    std::vector<HouseOrder> orders;
    for (int round = 0; round < 200; ++round) {
        const Price bid{settings.price.units - (5 * random.between(0, 40))};
        const Price ask{settings.price.units + (5 * random.between(1, 40))};
        std::int64_t step = 0;
        for (; step < 300; ++step) {
            walk.ladder(static_cast<std::uint64_t>(step), orders);
            if (std::ranges::any_of(orders, [&](const HouseOrder& order) {
                    return reaches(order.side, order.price, order.side == Side::buy ? ask : bid);
                })) {
                break;
            }
        }
        Walk skipping = walk;
        const Path::Elapsed interval = WalkSettings{}.interval;
        skipping.skip(300 * interval, {bid, ask});
        REQUIRE(skipping.due() == step * interval);
    }
}

}  // namespace jxtp::test
