// The gateway and sequencer together, on links that the test controls.
#include "server/jxtp/gateway.hpp"

#include "protocol/jxtp/auth.hpp"
#include "support/catch.hpp"
#include "support/floor.hpp"

namespace jxtp::test {
namespace {

using namespace std::chrono_literals;

Settings plain_settings() {
    Settings settings;
    settings.store.path = in_memory;
    settings.instruments.push_back({{"X", decimal("1"), decimal("1"), "USD"}});
    settings.accounts.push_back({{"alice"}, "secret"});
    return settings;
}

struct Exchange {
    Timestamp now = opening_time;
    Sequencer sequencer{plain_settings(), now};
    JxtpGateway gateway{sequencer, plain_settings(), [this] { return now; }};
};

class FakeClient final : public Link {
public:
    explicit FakeClient(Exchange& exchange) : peer(exchange.gateway.accept(*this)) {
        exchange.sequencer.finish_batch();
        const std::int64_t challenge = parse_integer(take("challenge").at(0)).value_or(0);
        send(R"("type":"auth","account":"alice","key":")" + auth_key("secret", challenge) + "\"");
        exchange.sequencer.finish_batch();
        REQUIRE(take() == Lines{"ok"});
    }

    void write(std::string_view bytes) override { framer_.feed(bytes); }
    [[nodiscard]] std::size_t backlog() const override { return unread_bytes; }
    void request_turn(Turn turn) override { wanted_turn = turn; }
    void finish() override { is_finished = true; }
    [[nodiscard]] const std::string& remote_address() const override { return address_; }

    std::string message(const std::string& fields) {
        return "{" + fields + R"(,"time":1,"seq":)" + std::to_string(seq_++) + "}";
    }
    void send(const std::string& fields) { peer->on_input(message(fields)); }
    void bid(int price, const std::string& more = R"("mode":"GTC")") {
        send(R"("type":"order","instrument":"X","amount":1,"price":)" + std::to_string(price) +
             "," + more);
    }

    // One field of each message written since the last call; for "bids", the best bid.
    Lines take(std::string_view field = "type") {
        Lines values;
        while (const auto frame = framer_.next()) {
            const Json message = (*frame)->json;
            const std::optional<Json> value = message.find(field);
            const bool is_list = value && value->begin() != value->end();
            values.emplace_back(is_list ? (*value->begin())["p"] : message[field]);
        }
        return values;
    }

    std::size_t unread_bytes = 0;
    std::optional<Turn> wanted_turn;
    bool is_finished = false;

private:
    Framer framer_;
    std::string address_ = "test";
    int seq_ = 0;

public:
    std::unique_ptr<Peer> peer;  // last, since it is made from the rest
};

}  // namespace

TEST_CASE("nothing is written before the commit", "[server]") {
    Exchange exchange;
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
    Exchange exchange;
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
    Exchange exchange;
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
    Exchange exchange;
    FakeClient client(exchange);
    client.bid(100, R"("mode":"GTD","id":1,"expiration":1700000001000)");
    CHECK((exchange.sequencer.next_due() == whole_milliseconds(opening_time) + 1s));
    exchange.now += 1s;
    client.send(R"("type":"cancel","order":1)");
    exchange.sequencer.finish_batch();
    CHECK(client.take("value") == Lines{"ACCEPTED", "CANCELLED", ""});
    CHECK_FALSE(exchange.sequencer.next_due().has_value());
}

TEST_CASE("exchange time stands still when the clock is set back", "[server]") {
    Exchange exchange;
    FakeClient client(exchange);
    exchange.now -= 1h;
    client.bid(100);
    exchange.sequencer.finish_batch();
    CHECK(client.take("time") == Lines{"1700000000000"});
}

TEST_CASE("a client that goes mid-batch leaves its orders and troubles nobody", "[server]") {
    Exchange exchange;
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

}  // namespace jxtp::test
