// The gateway and sequencer together, on links that the test controls.
#include "support/fake_client.hpp"

namespace jxtp::test {

using namespace std::chrono_literals;

TEST_CASE("nothing is written before the commit", "[server]") {
    FakeServer exchange;
    FakeClient trader(exchange);
    FakeClient watcher(exchange);
    watcher.send(R"("type":"subscribe","feed":"X")");
    trader.bid(100);
    watcher.peer->on_second();
    CHECK(trader.take().empty());
    CHECK(watcher.take().empty());
    exchange.sequencer.finish_batch();
    CHECK(trader.take() == Lines{"status"});
    CHECK(watcher.take() == Lines{"ok", "quote", "status", "quote", "beat"});
}

TEST_CASE("a reader that keeps up gets every quote, and a slow one the latest", "[server]") {
    FakeServer exchange;
    FakeClient quick(exchange);
    FakeClient slow(exchange);
    for (FakeClient* client : {&quick, &slow}) {
        client->send(R"("type":"subscribe","feed":"X")");
        exchange.sequencer.finish_batch();
        client->take();
    }
    slow.unread_bytes = 1'000'000;
    for (const int price : {101, 102, 103}) {
        quick.bid(price);
    }
    exchange.sequencer.finish_batch();
    CHECK(quick.take("bids") == Lines{"", "101", "", "102", "", "103"});
    CHECK(slow.take() == Lines{"status", "status", "status"});

    slow.unread_bytes = 0;
    slow.peer->on_backlog_cleared();
    exchange.sequencer.finish_batch();
    CHECK(slow.take("bids") == Lines{"103"});
}

TEST_CASE("requests with long answers are spread over batches, in order", "[server]") {
    FakeServer exchange;
    FakeClient client(exchange);
    for (int price = 1; price <= 1000; ++price) {
        client.bid(price);
    }
    exchange.sequencer.finish_batch();
    client.take();

    std::string requests;
    for (int count = 0; count < 20; ++count) {
        requests += client.message(R"("type":"request","what":"/orders")");
    }
    client.peer->on_input(requests);
    exchange.sequencer.finish_batch();
    CHECK(client.wanted_turn == Turn::at_once);
    while (client.wanted_turn == Turn::at_once) {
        client.peer->on_input({});
        exchange.sequencer.finish_batch();
    }
    const Lines answered = client.take("for");
    CHECK(answered.size() == 20'020);
    CHECK(std::ranges::is_sorted(answered));
}

TEST_CASE("an expiry that is due is told before the next request's reply", "[server]") {
    FakeServer exchange;
    FakeClient client(exchange);
    client.bid(100, R"("mode":"GTD","id":1,"expiration":1700000001000)");
    CHECK((exchange.sequencer.next_wake() == opening_time + 1s + 1us));
    exchange.now += 1s;
    client.send(R"("type":"cancel","order":1)");
    exchange.sequencer.finish_batch();
    CHECK(client.take("value") == Lines{"ACCEPTED", "CANCELLED", ""});
    CHECK_FALSE(exchange.sequencer.next_wake().has_value());
}

TEST_CASE("exchange time stands still when the clock is set back", "[server]") {
    FakeServer exchange;
    FakeClient client(exchange);
    exchange.now -= 1h;
    client.bid(100);
    exchange.sequencer.finish_batch();
    CHECK(client.take("time") == Lines{"1700000000000"});
}

TEST_CASE("a client that goes mid-batch leaves its orders and troubles nobody", "[server]") {
    FakeServer exchange;
    FakeClient stays(exchange);
    {
        FakeClient goes(exchange);
        goes.send(R"("type":"subscribe","feed":"X")");
        goes.bid(100);
    }
    stays.bid(101);
    stays.peer->on_end_of_input();
    CHECK_FALSE(stays.is_finished);
    exchange.sequencer.finish_batch();
    CHECK(stays.take("price") == Lines{"100", "101"});
    CHECK(stays.is_finished);
}

TEST_CASE("output that is taken back after a storage failure leaves no gap in seq", "[server]") {
    FakeServer exchange;
    FakeClient client(exchange);
    client.bid(100);
    client.bid(101);
    exchange.exchange.board().sessions.on_storage_failure(
        {Code::storage_unavailable, "it is full"});
    exchange.sequencer.finish_batch();
    CHECK(client.take("seq") == Lines{"2"});
    CHECK(client.is_finished);
}

}  // namespace jxtp::test
