// Average cost and profit.
#include "matching/portfolio.hpp"
#include "support/catch.hpp"
#include "support/floor.hpp"

namespace jxtp::test {
namespace {

// Alice trades with Bob. Returns her position.
std::string trade(Floor& floor, const std::string& amount, const std::string& price) {
    floor.gtc(bob, "", amount.starts_with('-') ? amount.substr(1) : "-" + amount, price);
    floor.fok(alice, "", amount);
    return floor.position(alice);
}

}  // namespace

TEST_CASE("buy 10 at 100 then sell 15 at 110 leaves short 5 at 110, 100 realized", "[matching]") {
    Floor floor;
    CHECK(trade(floor, "10", "100") == "alice holds 10 @ 100, realized 0");
    CHECK(trade(floor, "-15", "110") == "alice holds -5 @ 110, realized 100");
    CHECK(floor.position(bob) == "bob holds 5 @ 110, realized -100");
}

TEST_CASE("a flat position has realized exactly its cash flows", "[matching]") {
    Floor floor;
    trade(floor, "1", "100");
    CHECK(trade(floor, "2", "101") == "alice holds 3 @ 100.6666666667, realized 0");
    CHECK(trade(floor, "-1", "102") == "alice holds 2 @ 100.6666666667, realized 1.3333333333");
    CHECK(trade(floor, "-1", "102") == "alice holds 1 @ 100.6666666667, realized 2.6666666667");
    CHECK(trade(floor, "-1", "102") == "alice holds 0 @ 0, realized 4");
}

TEST_CASE("an exact tie rounds to even, though the cost was a repeating decimal on the way",
          "[matching]") {
    Floor floor;
    trade(floor, "1", "100");
    trade(floor, "2", "100.01");
    trade(floor, "-1", "100");  // leaves a cost of 200.01333...
    trade(floor, "2046", "100");
    // Nine of the 2048 cost exactly 900.00005859375, so the profit is exactly -0.01994140625.
    CHECK(trade(floor, "-2039", "100") == "alice holds 9 @ 100.0000065104, realized -0.0199414062");
    CHECK(floor.position(bob) == "bob holds -9 @ 100.0000065104, realized 0.0199414062");
}

TEST_CASE("the average holds when all but the last lot is sold", "[matching]") {
    Floor floor({.lot = "0.00000001"});
    trade(floor, "1000", "65000.01");
    CHECK(trade(floor, "2000", "65000.02") == "alice holds 3000 @ 65000.0166666667, realized 0");
    CHECK(trade(floor, "-2999.99999999", "65001") ==
          "alice holds 0.00000001 @ 65000.0166666667, realized 2949.9999999902");
}

TEST_CASE("a grid finer than ten decimals loses nothing", "[matching]") {
    Floor floor({.tick = "1e-12", .lot = "1e-12"});
    CHECK(trade(floor, "1e-12", "1e-12") ==
          "alice holds 0.000000000001 @ 0.000000000001, realized 0");
    CHECK(trade(floor, "-1e-12", "2e-12") ==
          "alice holds 0 @ 0, realized 0.000000000000000000000001");
}

TEST_CASE("unrealized profit is at the middle, or else at the last trade", "[matching]") {
    Floor floor;
    trade(floor, "10", "100");
    trade(floor, "-4", "103");
    const auto profit = [&] { return profit_by_currency(floor.venue, alice).at("USD"); };
    CHECK(profit().realized.to_string() == "12");
    CHECK(profit().unrealized.to_string() == "18");
    floor.gtc(carol, "", "1", "99");
    floor.gtc(carol, "", "-1", "99.01");
    CHECK(profit().unrealized.to_string() == "-5.97");
    CHECK(profit_by_currency(floor.venue, carol).empty());
}

}  // namespace jxtp::test
