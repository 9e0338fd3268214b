// An Endpoint against an acceptor's Session, over a wire that loses what the test says.
#include <fmt/core.h>

#include "protocol/fix/parser.hpp"
#include "protocol/transport/endpoint.hpp"
#include "support/catch.hpp"
#include "support/fix_text.hpp"
#include "support/floor.hpp"

namespace jxtp::test {
namespace {

// The application messages are News, and each side lists the headlines that it is given.
class TwoSides final : private fix::SessionHost {
public:
    void connect(const fix::LogonRequest& request = {}) {
        to_client.clear();
        acceptor_ = std::make_unique<fix::Session>(options_, static_cast<SessionHost&>(*this),
                                                   opening_time);
        client.connect(request, opening_time);
        settle();
    }

    void client_says(const std::string& word) { client.send("B", news(word), opening_time); }
    void server_says(const std::string& word) { send({"B", news(word)}); }

    void settle() {
        while (!client.output().empty() || !to_client.empty()) {
            fix::Framer framer;
            framer.feed(std::exchange(client.output(), {}));
            while (const std::optional<fix::Frame> frame = framer.next()) {
                accept(std::string(frame->text));
            }
            for (const char byte : std::exchange(to_client, {})) {
                client.receive({&byte, 1}, opening_time);
            }
        }
    }

    fix::Endpoint client{{"FIX.4.4", "THEM", "US"}, {.deliver = [this](const fix::Message& got) {
                             client_heard.emplace_back(got[headline]);
                         }}};
    std::string to_client;
    Lines client_heard;
    Lines server_heard;

private:
    static constexpr int headline = 148;

    static std::string news(const std::string& word) {
        return with_soh(fmt::format("{}={}|", headline, word));
    }

    void accept(const std::string& first) {
        for (std::optional<std::string> text = first; text; text = acceptor_->take_queued()) {
            fix::Message message;
            REQUIRE_FALSE(fix::parse(*text, options_.dictionary(), message).has_value());
            acceptor_->receive(message, opening_time);
        }
    }

    fix::Numbers& numbers() override { return numbers_; }
    void reset_numbers() override {
        numbers_ = {};
        kept_.clear();
    }
    void deliver(const fix::Message& got) override { server_heard.emplace_back(got[headline]); }
    void note(fix::Lapse /*lapse*/, const std::string& /*description*/) override {}
    void close() override {}

    void send(const fix::Outgoing& message) override {
        const std::int64_t seq = message.seq ? *message.seq : numbers_.next_out++;
        if (message.type == "B") {
            kept_.emplace(seq, message.fields);
        }
        std::string fields;
        fix::append_fields(fields, options_, message, seq, whole_milliseconds(opening_time));
        fix::append_frame(to_client, options_.begin_string, fields);
    }

    bool read_sent(std::int64_t first, std::int64_t last,
                   const std::function<void(const fix::Outgoing&)>& visit) override {
        for (const auto& [seq, fields] : kept_) {
            if (seq >= first && seq <= last) {
                visit({"B", fields, seq});
            }
        }
        return true;
    }

    fix::SessionOptions options_{"FIX.4.4", "US", "THEM"};
    fix::Numbers numbers_;
    std::map<std::int64_t, std::string> kept_;
    std::unique_ptr<fix::Session> acceptor_;
};

}  // namespace

TEST_CASE("what a broken connection lost comes once after the next Logon", "[protocol]") {
    const fix::LogonRequest request{.names_next_expected = GENERATE(false, true)};
    TwoSides sides;
    sides.connect(request);
    REQUIRE(sides.client.is_logged_on());
    sides.client_says("one");
    sides.server_says("uno");
    sides.settle();
    sides.client_says("lost");
    sides.server_says("perdido");
    sides.client.disconnect();
    sides.client_says("offline");
    CHECK(sides.client.output().empty());

    sides.connect(request);
    sides.client_says("two");
    sides.server_says("dos");
    sides.settle();
    CHECK(sides.server_heard == Lines{"one", "lost", "offline", "two"});
    CHECK(sides.client_heard == Lines{"uno", "perdido", "dos"});
}

TEST_CASE("an initiator asks again for a garbled message, and resends any length", "[protocol]") {
    TwoSides sides;
    sides.connect();
    sides.server_says("uno");
    sides.to_client.at(sides.to_client.find("uno")) = 'U';
    sides.server_says("dos");
    for (int count = 0; count < 1500; ++count) {
        sides.client_says(std::to_string(count));
    }
    sides.client.output().clear();
    sides.settle();
    CHECK(sides.client_heard == Lines{"uno", "dos"});
    REQUIRE(sides.server_heard.size() == 1500);
    CHECK(sides.server_heard.back() == "1499");
}

TEST_CASE("an initiator that resets forgets its messages, and its Logout ends it", "[protocol]") {
    TwoSides sides;
    sides.connect();
    sides.client_says("lost");
    sides.connect({.resets_numbers = true});
    sides.client_says("one");
    sides.client.log_out("", opening_time);
    CHECK(sides.client.is_connected());
    sides.settle();
    CHECK(sides.server_heard == Lines{"one"});
    CHECK(sides.client.numbers().next_out == 4);
    CHECK_FALSE(sides.client.is_connected());
}

}  // namespace jxtp::test
