// The engine against a naive one, on random commands.
#include <set>

#include "reference_engine.hpp"
#include "support/catch.hpp"
#include "support/event_text.hpp"
#include "support/random_commands.hpp"

namespace jxtp::test {
namespace {

void check_invariants(Floor& floor) {
    const Book& book = floor.venue.market(instrument_x).book;
    const Level* bid = book.best(Side::buy);
    const Level* ask = book.best(Side::sell);
    REQUIRE((bid == nullptr || ask == nullptr || bid->price < ask->price));

    Quantity amounts;
    Money cash;
    for (const AccountId account : {house_account, alice, bob, carol}) {
        const Position& position = floor.venue.position(account, instrument_x);
        amounts += position.amount;
        cash += position.cash;
        if (position.amount.is_zero()) {
            REQUIRE(position.realized().to_string() ==
                    position.instrument->multiplied(position.cash).to_string());
        }
    }
    REQUIRE(amounts.units == 0);
    REQUIRE(cash.to_string() == "0");
}

// Plays rounds on both engines, and notes which kinds of event have come up.
class Comparison {
public:
    explicit Comparison(Lines kinds) : unseen_(std::move(kinds)) {}

    void play(int round, const FloorPlan& plan, std::int64_t largest_transfer) {
        Random random(round);
        INFO(random.origin());
        RandomCommands commands(random, largest_transfer);
        Floor floor(plan);
        ReferenceEngine reference(plan);
        for (int step = 0; step < 1000; ++step) {
            CAPTURE(step);
            apply(commands.next(floor.now), floor, reference);
            while (const std::optional<Command> command = floor.next_liquidation()) {
                apply(*command, floor, reference);
            }
            CAPTURE(each_of(*floor.last_events), floor.position(alice));
            REQUIRE_FALSE(reference.can_liquidate());
        }
    }

    [[nodiscard]] const Lines& unseen() const { return unseen_; }

private:
    void apply(const Command& command, Floor& floor, ReferenceEngine& reference) {
        floor.apply(command);
        const Lines events = each_of(*floor.last_events);
        REQUIRE(events == reference.apply(command, floor.now));
        REQUIRE(floor.depth(Side::buy) == reference.depth(Side::buy));
        REQUIRE(floor.depth(Side::sell) == reference.depth(Side::sell));
        check_invariants(floor);
        for (const std::string& event : events) {
            std::erase_if(unseen_, [&](const std::string& kind) { return contains(event, kind); });
        }
    }

    Lines unseen_;
};

}  // namespace

TEST_CASE("the engine and the reference agree on every event", "[matching]") {
    Comparison comparison(
        {"refused: 7",  "refused: 8",  "refused: 9",    "refused: 10", "refused: 11", "refused: 17",
         "expired",     "requested",   "FILLED",        "taker trade", "refused: 2",  "refused: 12",
         "refused: 13", "refused: 15", "refused: 19",   "triggered",   "self_trade",  "unfilled",
         "replaced",    "left open",   "cancelled all", "phase"});
    for (int round = 0; round < 20; ++round) {
        FloorPlan plan = RandomCommands::plan(round);
        if (round % 5 == 4) {
            plan.limits.risk.messages_per_second = 170;
        }
        comparison.play(round, plan, 0);
    }
    CAPTURE(comparison.unseen());
    CHECK(comparison.unseen().empty());
}

TEST_CASE("the engine and the reference agree on every sum", "[matching]") {
    Comparison comparison({"refused: 20", "entry: alice trade", "entry: bob profit", "house fee -",
                           "alice transfer -", "margin call: alice", "margin call: bob",
                           "CANCELLED liquidation", "alice liquidation-"});
    for (int round = 0; round < 24; ++round) {
        const FloorPlan plan = RandomCommands::funded_plan(round);
        comparison.play(round, plan, plan.margin ? 8 : 2000);
    }
    CAPTURE(comparison.unseen());
    CHECK(comparison.unseen().empty());
}

}  // namespace jxtp::test
