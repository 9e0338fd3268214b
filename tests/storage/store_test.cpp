// What is committed comes back: after a stop, after a crash, and from history.
#include "sql.hpp"
#include "storage/records.hpp"
#include "storage/table_filler.hpp"
#include "support/catch.hpp"
#include "support/event_text.hpp"
#include "support/random_commands.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::test {
namespace {

using namespace std::chrono_literals;

Lines trades_of(Floor& floor, AccountId account, std::int64_t after = 0,
                std::int64_t limit = 1000) {
    Lines lines;
    HistoryScan scan{
        {.account = floor.venue.account(account).name, .after = after, .limit = limit}};
    while (!scan.is_done) {
        REQUIRE(floor.store->commit());
        REQUIRE_FALSE(floor.store->read_trades(
            scan, [&](const TradeReport& trade) { lines.push_back(text_of(trade)); }));
    }
    return lines;
}

// Commits, lets the tables catch up, and so makes the venue forget its finished orders.
void settle(Floor& floor) {
    floor.store->settle();
    REQUIRE(floor.store->commit());
}

}  // namespace

TEST_CASE("a restart keeps queue order, positions, used ids and counters", "[storage]") {
    const TempFolder folder;
    const FloorPlan plan{folder / "x.db"};
    {
        Floor floor(plan);
        floor.gtc(alice, "grown", "5", "100");
        floor.gtc(bob, "", "5", "100");
        floor.amend(alice, "grown", "6", "");
        floor.ioc(carol, "done", "-2");
        REQUIRE(floor.store->commit());
        floor.gtc(carol, "uncommitted", "1", "101");
    }
    Floor floor(plan);
    CHECK(floor.depth(Side::buy) == Lines{"9 @ 100"});
    CHECK(floor.ioc(carol, "done", "-1") == Lines{"refused 9"});
    CHECK(floor.cancel(carol, "done") == Lines{"refused 17"});
    CHECK(floor.cancel(carol, "uncommitted") == Lines{"refused 8"});
    CHECK(floor.ioc(carol, "", "-4") ==
          Lines{"#3 carol 1000000002 traded -4 @ 100 in 3@100 1@100",
                "#4 bob 1000000001 traded 3 @ 100", "#5 alice grown traded 1 @ 100",
                "bob 1000000001 FILLED 5 of 5 @ 100", "carol holds -6 @ 100, realized 0",
                "bob holds 5 @ 100, realized 0", "alice holds 1 @ 100, realized 0"});
}

TEST_CASE("a GTD order that expired while the server was down never trades", "[storage]") {
    const TempFolder folder;
    const FloorPlan plan{folder / "x.db"};
    {
        Floor floor(plan);
        floor.gtd(alice, "short", "1", "101", 1s);
        floor.gtd(alice, "long", "1", "100", 1h);
        REQUIRE(floor.store->commit());
    }
    Floor floor(plan);
    floor.now += 1min;
    CHECK(floor.ioc(bob, "b", "-1", "101") ==
          Lines{"refused 11", "alice short CANCELLED expired 0 of 1 @ 101"});
    floor.now += 1h;
    CHECK(floor.apply(PassTime{}) == Lines{"alice long CANCELLED expired 0 of 1 @ 100"});
}

TEST_CASE("an exchange that restarts again and again is the same as one that never does",
          "[storage]") {
    const int round = GENERATE(range(0, 4));
    Random random(round);
    INFO(random.origin());
    const TempFolder folder;
    RandomCommands commands(random);
    Floor steady(RandomCommands::plan(round));
    Lines trades;
    for (int life = 0; life < 8; ++life) {
        Floor restarted(RandomCommands::plan(round, folder / "x.db"));
        steady.quote({});  // the house's orders are stored only in a halt
        restarted.quote({});
        for (int step = 0; step < 400; ++step) {
            CAPTURE(life, step);
            const Command command = commands.next(steady.now);
            restarted.now = steady.now;
            const Lines events = steady.apply(command);
            REQUIRE(restarted.apply(command) == events);
            std::ranges::copy_if(events, std::back_inserter(trades), [](const std::string& event) {
                return event.starts_with('#') && contains(event, " alice ");
            });
            if (random.one_in(100)) {
                settle(restarted);
            } else if (random.one_in(4)) {
                REQUIRE(restarted.store->commit());
            }
        }
        REQUIRE(trades_of(restarted, alice, 0, 100'000) == trades);
    }
    CHECK(trades.size() > 100);
}

TEST_CASE("an order's changes add up to the row that it would have whole", "[storage]") {
    const int round = GENERATE(range(0, 4));
    Random random(round);
    INFO(random.origin());
    const TempFolder folder;
    RandomCommands commands(random);
    Floor steady(RandomCommands::plan(round));
    Floor stored(RandomCommands::plan(round, folder / "x.db"));
    for (int step = 0; step < 2000; ++step) {
        const Command command = commands.next(steady.now);
        stored.now = steady.now;
        REQUIRE(stored.apply(command) == steady.apply(command));
        if (random.one_in(10)) {
            settle(stored);
        }
    }
    settle(stored);

    RowPacker rows;
    Database tables(folder / "x.db");
    for (Statement row(tables, select_from(Table::orders)); row.step();) {
        const OrderRecord record = read_order(row);
        const Order* order = steady.venue.orders().find(
            steady.venue.find_account(record.account).value_or(house_account),
            record.client_id.text);
        REQUIRE(order != nullptr);
        OrderState state = state_of(*order);
        if (order->is_open() && order->extras) {
            state.steps = order->extras->steps;
        }
        pack(rows, state, Changes::never);
    }
    Database whole{std::string(in_memory)};
    create_tables(whole, opening_time);
    TableFiller(whole).fill(rows.bytes(), 1);
    whole.execute("ATTACH '" + folder / "x.db" + "' AS changed");
    CHECK(whole.integer("SELECT count(*) FROM orders") == steady.venue.counters().order);
    CHECK(whole.integer("SELECT coalesce(min(id), 0) FROM (SELECT * FROM orders EXCEPT SELECT * "
                        "FROM changed.orders)") == 0);
}

TEST_CASE("a scan neither commits nor waits for what is not committed", "[storage]") {
    Floor floor({":memory:"});
    floor.gtc(alice, "a", "1", "1");
    HistoryScan scan{{.limit = 9}};
    int orders = 0;
    const auto read = [&] {
        REQUIRE_FALSE(floor.store->read_orders(scan, [&](const OrderReport&) { ++orders; }));
    };
    read();
    read();
    CHECK((scan.is_waiting && !scan.has_begun && orders == 0));
    settle(floor);
    floor.gtc(alice, "later", "1", "1");
    read();
    CHECK((!scan.is_waiting && scan.is_done && orders == 1));
}

TEST_CASE("a scan that still waits at its account's reset sees what follows that", "[storage]") {
    Floor floor({":memory:"});
    floor.gtc(alice, "a", "1", "1");
    HistoryScan scan{{.account = "alice", .limit = 9}};
    int orders = 0;
    const auto read = [&] {
        REQUIRE_FALSE(floor.store->read_orders(scan, [&](const OrderReport&) { ++orders; }));
    };
    read();
    settle(floor);
    floor.store->replace_history(GENERATE(std::optional(alice), std::optional<AccountId>()), {});
    read();
    CHECK(scan.is_waiting);
    settle(floor);
    read();
    CHECK((scan.is_done && orders == 0));
}

TEST_CASE("finished orders leave memory, and are then answered from the tables", "[storage]") {
    const TempFolder folder;
    Floor floor({GENERATE(true, false) ? folder / "x.db" : ":memory:"});
    const std::string odd_id("'; DROP TABLE orders; --\0é", 27);
    floor.gtc(bob, "b", "-2", "100");
    floor.ioc(alice, odd_id, "5");
    settle(floor);
    REQUIRE(floor.venue.orders().find(alice, odd_id) == nullptr);

    Lines found;
    for (const AccountId account : {alice, bob}) {
        CHECK_FALSE(floor.store->read_order(
            floor.venue.account(account), odd_id,
            [&](const OrderReport& order) { found.push_back(text_of(order)); }));
    }
    CHECK(found == Lines{"alice " + odd_id + " CANCELLED unfilled 2 of 5 @ market"});
    CHECK(floor.gtc(alice, odd_id, "1", "1") == Lines{"refused 9"});
    CHECK(floor.cancel(alice, odd_id) == Lines{"refused 17"});
    CHECK(floor.cancel(bob, odd_id) == Lines{"refused 8"});
}

TEST_CASE("trades are paged by id, and include those not yet committed", "[storage]") {
    Floor floor({":memory:"});
    floor.gtc(bob, "b", "-9", "100");
    for (const char* id : {"1", "2", "3"}) {
        floor.ioc(alice, id, id);
    }
    CHECK(trades_of(floor, alice, 1, 1) == Lines{"#3 alice 2 traded 2 @ 100 in 2@100"});
    CHECK(trades_of(floor, bob, 4, 9) == Lines{"#6 bob b traded -3 @ 100"});
    CHECK(trades_of(floor, carol).empty());
}

TEST_CASE("the tables hold exact decimals, and of the house only its trades", "[storage]") {
    const TempFolder folder;
    const std::string path = folder / "x.db";
    Floor floor({path, "0.01", "0.00000001"});
    floor.quote({{Side::sell, {29}, {100'000'000}}});
    settle(floor);
    CHECK(query(path, "SELECT batch FROM exchange") == Lines{"0"});

    floor.gtc(alice, "a", "1.00000001", "0.3");
    settle(floor);
    CHECK(query(path,
                "SELECT printf('%s %s %s %s %s', account, price, amount, filled, status) "
                "FROM orders") == Lines{"alice 0.3 1.00000001 1 ACCEPTED"});
    CHECK(query(path,
                "SELECT printf('%s %s %s %s', account, amount, price, typeof(price)) "
                "FROM trades") == Lines{"alice 1 0.29 text", "house -1 0.29 text"});
    CHECK(query(path, "SELECT printf('%s %s %s', account, amount, cash) FROM positions") ==
          Lines{"alice 1 -0.29", "house -1 0.29"});
    CHECK(query(path, "PRAGMA user_version") == Lines{"2"});
}

}  // namespace jxtp::test
