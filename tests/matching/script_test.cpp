// Orders under a script, and at the desk.
#include "support/catch.hpp"
#include "support/floor.hpp"
#include "support/random.hpp"

namespace jxtp::test {
namespace {

using namespace std::chrono_literals;

NewOrder scripted(const Script& script, Mode mode, std::string_view amount = "10") {
    return {alice, ClientId{"a"}, "X", decimal(amount), decimal("100"), mode, std::nullopt, script};
}

}  // namespace

TEST_CASE("a scripted fill is a trade with the house, and passes the book by", "[matching]") {
    Floor floor;
    floor.gtc(bob, "b", "-10", "99");
    const Script script{.parts = {{.amount = decimal("4"), .price = decimal("101")}}};
    CHECK(floor.apply(scripted(script, Mode::gtc)) ==
          Lines{"alice a ACCEPTED 0 of 10 @ 100", "#1 alice a traded 4 @ 101",
                "#2 house - traded -4 @ 101", "alice holds 4 @ 101, realized 0",
                "house holds -4 @ 101, realized 0"});
    CHECK(floor.depth(Side::buy).empty());
    CHECK(floor.apply(ReleaseOrder{alice, "a"}).at(0) == "#3 alice a traded 6 @ 99");
    CHECK(floor.depth(Side::sell) == Lines{"4 @ 99"});
}

TEST_CASE("an expiry goes ahead of a step that is due at the same instant", "[matching]") {
    Floor floor;
    const Script script{.parts = {{.delay = 1s}}};
    NewOrder order = scripted(script, Mode::gtd);
    order.expiration = whole_milliseconds(floor.now) + 1s;
    floor.apply(order);
    floor.now += 1h;
    CHECK(floor.apply(PassTime{}) == Lines{"alice a CANCELLED expired 0 of 10 @ 100"});
    CHECK_FALSE(floor.venue.next_due().has_value());
}

TEST_CASE("a delayed fill takes the order as it has been amended", "[matching]") {
    Floor floor;
    const Script script{.parts = {{.delay = 1s}}};
    floor.apply(scripted(script, Mode::gtc));
    floor.amend(alice, "a", "25", "102");
    floor.now += 1s;
    CHECK(floor.apply(PassTime{}).at(0) == "#1 alice a traded 25 @ 102");
}

TEST_CASE("what a delayed script leaves of an IOC order is cancelled", "[matching]") {
    Floor floor;
    const Script script{.parts = {{.amount = decimal("4"), .delay = 1s}}};
    CHECK(floor.apply(scripted(script, Mode::ioc)) == Lines{"alice a ACCEPTED 0 of 10 @ 100"});
    floor.now += 1s;
    CHECK(floor.apply(PassTime{}).at(2) == "alice a CANCELLED unfilled 4 of 10 @ 100");
    CHECK(floor.venue.account(alice).open_orders == 0);
}

TEST_CASE("equal parts are whole lots, nearly equal, and add up", "[matching]") {
    Random random(GENERATE(range(0, 50)));
    INFO(random.origin());
    Floor floor({.lot = "0.5"});
    const std::int64_t count = random.between(1, 12);
    const std::int64_t lots = random.between(1, 40);
    const Script script{std::vector<Part>(static_cast<std::size_t>(count), {.share = 1}), count};
    const Result<std::vector<Step>> steps = plan(script, {Price{1}, {5 * lots}, Side::buy},
                                                 floor.venue.market(instrument_x), floor.now);
    std::int64_t sum = 0;
    for (const Step& step : *steps) {
        const std::int64_t units = step.quantity.value_or(Quantity{}).units;
        CHECK((units > 0 && (units == lots / count * 5 || units == (lots / count + 1) * 5)));
        sum += units;
    }
    CHECK(sum == 5 * lots);
}

}  // namespace jxtp::test
