// An exchange without sockets, on a real clock that the test sets, and a client logged in to it.
#pragma once

#include "protocol/auth/auth.hpp"
#include "server/app/exchange.hpp"
#include "support/catch.hpp"
#include "support/fake_machine.hpp"
#include "support/floor.hpp"

namespace jxtp::test {

inline Settings plain_settings() {
    Settings settings;
    settings.store.path = in_memory;
    settings.instruments.push_back({{"X", decimal("1"), decimal("1"), "USD"}});
    settings.accounts.push_back({{"alice"}, "secret"});
    return settings;
}

struct FakeServer {
    explicit FakeServer(const Settings& settings = plain_settings()) : exchange(settings, machine) {
        exchange.open();
    }

    Timestamp now = opening_time;  // the real time
    FakeMachine machine{now};
    Exchange exchange;
    Sequencer& sequencer = exchange.sequencer();
};

class FakeClient final : public Link {
public:
    explicit FakeClient(FakeServer& exchange) : peer(exchange.exchange.accept_jxtp(*this)) {
        exchange.sequencer.finish_batch();
        const std::int64_t challenge = parse_integer(take("challenge").at(0)).value_or(0);
        send(R"("type":"auth","account":"alice","key":")" + auth_key("secret", challenge) + "\"");
        exchange.sequencer.finish_batch();
        REQUIRE(take() == Lines{"ok"});
    }

    void write(std::string_view bytes) override {
        framer_.feed(bytes);
        transcript += bytes;
    }
    [[nodiscard]] std::size_t backlog() const override { return unread_bytes; }
    void request_turn(Turn turn) override { wanted_turn = turn; }
    void wake_at(std::chrono::steady_clock::time_point /*time*/) override {}
    [[nodiscard]] bool has_frames() const override { return false; }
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

    std::string transcript;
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

}  // namespace jxtp::test
