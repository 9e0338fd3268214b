// Each reason for refusing a command, and that a refusal changes nothing.
#include "support/catch.hpp"
#include "support/floor.hpp"

namespace jxtp::test {

using namespace std::chrono_literals;

TEST_CASE("a price or amount off the grid is refused with the grid", "[matching]") {
    Floor floor({.tick = "0.05", .lot = "10"});
    const std::vector<std::array<std::string, 3>> cases{
        {"10", "1.02", "price 1.02 is not a multiple of X's tick 0.05"},
        {"10", "1.051", "price 1.051 is not a multiple of X's tick 0.05"},
        {"10", "0", "price 0 is out of range; the smallest for X is 0.05"},
        {"10", "-1", "price -1 is out of range; the smallest for X is 0.05"},
        {"10", "1e13",
         "price 10000000000000 is out of range; the largest for X is 9999999999999.95"},
        {"-15", "1", "amount -15 is not a multiple of X's lot 10"},
        {"0.5", "1", "amount 0.5 is not a multiple of X's lot 10"},
        {"0", "1", "amount 0 is out of range; the smallest for X is 10"},
        {"-1e15", "1",
         "amount -1000000000000000 is out of range; the largest for X is 999999999999990"}};
    for (const auto& [amount, price, reason] : cases) {
        CHECK(floor.gtc(alice, "a", amount, price) == Lines{"refused 10"});
        CHECK(floor.reason == reason);
    }
    CHECK(floor.gtc(alice, "a", "10", "9e37") == Lines{"refused 10"});
    CHECK_CONTAINS(floor.reason, "out of range");
    CHECK(floor.gtc(alice, "a", "10", "1") == Lines{"alice a ACCEPTED 0 of 10 @ 1"});
}

TEST_CASE("a duplicate id never trades", "[matching]") {
    Floor floor;
    floor.gtc(bob, "7", "-10", "100");
    floor.ioc(alice, "7", "1");
    CHECK(floor.ioc(alice, "7", "1") == Lines{"refused 9"});
    CHECK(floor.apply(NewOrder{alice, ClientId{"7", true}, "X", {1}, {}, Mode::ioc}) ==
          Lines{"refused 9"});
    CHECK(floor.gtc(bob, "7", "1", "100") == Lines{"refused 9"});
    CHECK(floor.depth(Side::sell) == Lines{"9 @ 100"});
}

TEST_CASE("cancelling or amending a finished order gets code 17", "[matching]") {
    Floor floor;
    floor.gtc(alice, "filled", "1", "100");
    floor.ioc(bob, "b", "-1");
    floor.gtc(alice, "cancelled", "1", "100");
    floor.cancel(alice, "cancelled");
    for (const char* id : {"filled", "cancelled"}) {
        CHECK(floor.cancel(alice, id) == Lines{"refused 17"});
        CHECK(floor.amend(alice, id, "5", "") == Lines{"refused 17"});
    }
}

TEST_CASE("another account's order is unknown", "[matching]") {
    Floor floor;
    floor.gtc(alice, "a", "1", "100");
    CHECK(floor.cancel(bob, "a") == Lines{"refused 8"});
    CHECK(floor.amend(bob, "a", "5", "") == Lines{"refused 8"});
    CHECK(floor.depth(Side::buy) == Lines{"1 @ 100"});
}

TEST_CASE("an amendment stays on its side and above what has filled", "[matching]") {
    Floor floor;
    floor.gtc(alice, "a", "-10", "100");
    floor.ioc(bob, "b", "4");
    CHECK(floor.amend(alice, "a", "10", "") == Lines{"refused 10"});
    CHECK(floor.reason == "amount 10 would change the order's side; it must stay negative");
    CHECK(floor.amend(alice, "a", "-4", "101") == Lines{"refused 10"});
    CHECK(floor.reason == "amount -4 is the new total, so it must exceed the -4 that has filled");
    CHECK(floor.amend(alice, "a", "-20", "100.001") == Lines{"refused 10"});
    CHECK(floor.depth(Side::sell) == Lines{"6 @ 100"});
}

TEST_CASE("an expiration lies in the future, though it may be far off", "[matching]") {
    Floor floor;
    CHECK(floor.gtd(alice, "a", "1", "100", 0ms) == Lines{"refused 10"});
    CHECK(floor.gtd(alice, "a", "1", "100", 9000 * 365 * 24h) == Lines{"refused 10"});
    CHECK(floor.gtd(alice, "a", "1", "100", 7000 * 365 * 24h) ==
          Lines{"alice a ACCEPTED 0 of 1 @ 100"});
    CHECK(floor.apply(PassTime{}).empty());
}

TEST_CASE("a lack of liquidity says what the book has", "[matching]") {
    Floor floor;
    floor.ioc(bob, "b", "5");
    CHECK(floor.reason == "amount 5 cannot fill: X has no asks");
    floor.gtc(alice, "a", "-2", "100");
    floor.ioc(bob, "b", "5", "99");
    CHECK(floor.reason == "amount 5 cannot fill: price 99 does not reach X's best ask 100");
    floor.fok(bob, "b", "5");
    CHECK(floor.reason == "amount 5 cannot fill: X has only 2 at any price");
}

TEST_CASE("an account has only so many open orders", "[matching]") {
    Floor floor({.limits = {.open_orders = 1}});
    floor.gtc(alice, "1", "1", "100");
    CHECK(floor.gtc(alice, "2", "1", "100") == Lines{"refused 12"});
    floor.cancel(alice, "1");
    CHECK(floor.gtc(alice, "2", "1", "100") == Lines{"alice 2 ACCEPTED 0 of 1 @ 100"});
}

TEST_CASE("a position that could overflow is refused, and up to there all is exact", "[matching]") {
    const std::string largest = "999999999999999";
    Floor floor({.tick = "1"});
    for (int count = 0; count < 4000; ++count) {
        floor.gtc(alice, "", largest, largest);
        floor.gtc(carol, "", largest, largest);
        floor.gtc(carol, "", "-" + largest, "1");
    }
    CHECK(floor.gtc(alice, "", largest, "1") == Lines{"refused 10"});
    CHECK_CONTAINS(floor.reason, "could overflow the X position");
    for (int count = 0; count < 4000; ++count) {
        floor.ioc(bob, "", "-" + largest);
    }
    CHECK(floor.position(alice) == "alice holds 3999999999999996000 @ 999999999999999, realized 0");
    CHECK(floor.venue.position(bob, instrument_x).cash.to_string() ==
          "3999999999999992000000000000004000");
}

TEST_CASE("a level's volume may exceed 64 bits", "[matching]") {
    Floor floor;
    for (int count = 0; count < 4000; ++count) {
        for (const AccountId account : {alice, bob, carol}) {
            floor.gtc(account, "", "999999999999999", "1");
        }
    }
    CHECK(floor.depth(Side::buy) == Lines{"11999999999999988000 @ 1"});
}

}  // namespace jxtp::test
