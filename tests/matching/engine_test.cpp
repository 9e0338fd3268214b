// Matching, by whole lists of events.
#include "support/catch.hpp"
#include "support/floor.hpp"

namespace jxtp::test {

using namespace std::chrono_literals;

TEST_CASE("a bid at 101 hit by a sell at 99 trades at 101", "[matching]") {
    Floor floor;
    CHECK(floor.gtc(alice, "a", "1", "101") == Lines{"alice a ACCEPTED 0 of 1 @ 101"});
    CHECK(floor.gtc(bob, "b", "-1", "99") ==
          Lines{"bob b ACCEPTED 0 of -1 @ 99", "#1 bob b traded -1 @ 101",
                "#2 alice a traded 1 @ 101", "alice a FILLED 1 of 1 @ 101",
                "bob b FILLED -1 of -1 @ 99", "bob holds -1 @ 101, realized 0",
                "alice holds 1 @ 101, realized 0"});
}

TEST_CASE("the best price trades first, and then the oldest order", "[matching]") {
    Floor floor;
    floor.gtc(alice, "dear", "-1", "102");
    floor.gtc(alice, "old", "-1", "101");
    floor.gtc(alice, "new", "-1", "101");
    CHECK(floor.ioc(bob, "b", "3") ==
          Lines{"#1 bob b traded 3 @ 101.3333333333 in 1@101 1@101 1@102",
                "#2 alice old traded -1 @ 101", "#3 alice new traded -1 @ 101",
                "#4 alice dear traded -1 @ 102", "alice old FILLED -1 of -1 @ 101",
                "alice new FILLED -1 of -1 @ 101", "alice dear FILLED -1 of -1 @ 102",
                "bob holds 3 @ 101.3333333333, realized 0",
                "alice holds -3 @ 101.3333333333, realized 0"});
}

TEST_CASE("a partly filled order keeps its place", "[matching]") {
    Floor floor;
    floor.gtc(alice, "a", "10", "100");
    floor.gtc(bob, "b", "10", "100");
    floor.ioc(carol, "c1", "-4");
    CHECK(floor.ioc(carol, "c2", "-7") ==
          Lines{"#3 carol c2 traded -7 @ 100 in 6@100 1@100", "#4 alice a traded 6 @ 100",
                "#5 bob b traded 1 @ 100", "alice a FILLED 10 of 10 @ 100",
                "carol holds -11 @ 100, realized 0", "alice holds 10 @ 100, realized 0",
                "bob holds 1 @ 100, realized 0"});
}

TEST_CASE("an IOC fills what its limit reaches and leaves nothing behind", "[matching]") {
    Floor floor;
    floor.gtc(alice, "near", "-2", "100");
    floor.gtc(alice, "far", "-2", "105");
    CHECK(floor.ioc(bob, "b", "5", "101") ==
          Lines{"#1 bob b traded 2 @ 100 in 2@100", "#2 alice near traded -2 @ 100",
                "alice near FILLED -2 of -2 @ 100", "bob holds 2 @ 100, realized 0",
                "alice holds -2 @ 100, realized 0"});
    CHECK(floor.depth(Side::buy).empty());
    CHECK(floor.depth(Side::sell) == Lines{"2 @ 105"});
}

TEST_CASE("an FOK fills whole or leaves the book untouched", "[matching]") {
    Floor floor;
    floor.gtc(alice, "near", "-2", "100");
    floor.gtc(alice, "far", "-2", "105");
    CHECK(floor.fok(bob, "b", "3", "104") == Lines{"refused 11"});
    CHECK(floor.fok(bob, "b", "5") == Lines{"refused 11"});
    CHECK(floor.depth(Side::sell) == Lines{"2 @ 100", "2 @ 105"});
    CHECK(floor.fok(bob, "b", "4").front() == "#1 bob b traded 4 @ 102.5 in 2@100 2@105");
}

TEST_CASE("0.29 at tick 0.01 is accepted and echoed exactly", "[matching]") {
    Floor floor;
    CHECK(floor.gtc(alice, "a", "3", "0.29") == Lines{"alice a ACCEPTED 0 of 3 @ 0.29"});
    CHECK(floor.ioc(bob, "b", "-3").front() == "#1 bob b traded -3 @ 0.29 in 3@0.29");
}

TEST_CASE("an order amended through the spread trades", "[matching]") {
    Floor floor;
    floor.gtc(alice, "a", "5", "99");
    floor.gtc(bob, "b", "-2", "101");
    CHECK(floor.amend(alice, "a", "", "102") ==
          Lines{"#1 alice a traded 2 @ 101", "#2 bob b traded -2 @ 101",
                "bob b FILLED -2 of -2 @ 101", "alice a ACCEPTED 2 of 5 @ 102",
                "alice holds 2 @ 101, realized 0", "bob holds -2 @ 101, realized 0"});
    CHECK(floor.depth(Side::buy) == Lines{"3 @ 102"});
}

TEST_CASE("only shrinking keeps an order's place", "[matching]") {
    Floor floor;
    floor.gtc(alice, "a", "5", "100");
    floor.gtc(bob, "b", "5", "100");
    std::string first = "#2 bob b traded 1 @ 100";
    SECTION("shrunk") {
        CHECK(floor.amend(alice, "a", "3", "100") == Lines{"alice a ACCEPTED 0 of 3 @ 100"});
        CHECK(floor.depth(Side::buy) == Lines{"8 @ 100"});
        first = "#2 alice a traded 1 @ 100";
    }
    SECTION("grown") {
        floor.amend(alice, "a", "6", "");
    }
    SECTION("moved away and back") {
        floor.amend(alice, "a", "", "99");
        floor.amend(alice, "a", "", "100");
    }
    CHECK(floor.ioc(carol, "c", "-1").at(1) == first);
}

TEST_CASE("a GTD order trades until its time, and never from that instant", "[matching]") {
    Floor floor;
    floor.gtd(alice, "a", "5", "100", 1000ms);
    floor.now += 1000ms - 1ns;
    CHECK(floor.ioc(bob, "b1", "-1").front() == "#1 bob b1 traded -1 @ 100 in 1@100");
    floor.now += 1ns;
    CHECK(floor.ioc(bob, "b2", "-1") ==
          Lines{"refused 11", "alice a CANCELLED expired 1 of 5 @ 100"});
}

TEST_CASE("a cancelled order leaves its queue, from any place in it", "[matching]") {
    Floor floor;
    for (const char* id : {"1", "2", "3", "4", "5"}) {
        floor.gtc(alice, id, id, "100");
    }
    CHECK(floor.cancel(alice, "3") == Lines{"alice 3 CANCELLED requested 0 of 3 @ 100"});
    floor.cancel(alice, "1");
    floor.cancel(alice, "5");
    CHECK(floor.ioc(bob, "b", "-99").front() == "#1 bob b traded -6 @ 100 in 2@100 4@100");
}

TEST_CASE("an account may trade with itself, and hears of its position once", "[matching]") {
    Floor floor;
    floor.gtc(alice, "a", "2", "100");
    CHECK(floor.ioc(alice, "b", "-2") ==
          Lines{"#1 alice b traded -2 @ 100 in 2@100", "#2 alice a traded 2 @ 100",
                "alice a FILLED 2 of 2 @ 100", "alice holds 0 @ 0, realized 0"});
}

TEST_CASE("an assigned id skips those that the account has used", "[matching]") {
    Floor floor;
    floor.gtc(alice, "1000000002", "1", "1");
    CHECK(floor.gtc(alice, "", "1", "1") == Lines{"alice 1000000001 ACCEPTED 0 of 1 @ 1"});
    CHECK(floor.gtc(alice, "", "1", "1") == Lines{"alice 1000000003 ACCEPTED 0 of 1 @ 1"});
}

TEST_CASE("the house fills a resting order in parts, at the order's price", "[matching]") {
    Floor floor;
    floor.gtc(alice, "a", "10", "100");
    CHECK(floor.quote({{Side::sell, {10'001}, {6}}}).empty());
    CHECK(floor.quote({{Side::sell, {9'990}, {6}}}) ==
          Lines{"#1 house - traded -6 @ 100", "#2 alice a traded 6 @ 100",
                "house holds -6 @ 100, realized 0", "alice holds 6 @ 100, realized 0"});
    CHECK(floor.quote({{Side::sell, {9'990}, {6}}}) ==
          Lines{"#3 house - traded -4 @ 100", "#4 alice a traded 4 @ 100",
                "alice a FILLED 10 of 10 @ 100", "house holds -10 @ 100, realized 0",
                "alice holds 10 @ 100, realized 0"});
    CHECK(floor.depth(Side::sell) == Lines{"2 @ 99.9"});
}

}  // namespace jxtp::test
