// The FIX session layer, on a clock that is set by hand.
#include <fmt/core.h>

#include "protocol/fix/parser.hpp"
#include "protocol/fix/session.hpp"
#include "protocol/fix/times.hpp"
#include "server/app/fix_config.hpp"
#include "support/catch.hpp"
#include "support/fix_text.hpp"
#include "support/floor.hpp"

namespace jxtp::test {
namespace {

using namespace std::chrono_literals;

// Every call returns what has happened: each message sent as "seq type fields", without its Text.
class Counter final : public fix::SessionHost {
public:
    explicit Counter(const std::string& begin_string = "FIX.4.4")
        : options{begin_string, "US", "THEM"} {}

    Lines receive(int seq, const std::string& type, const std::string& fields = "",
                  std::chrono::seconds age = 0s) {
        std::string time;
        fix::append_timestamp(time, whole_milliseconds(now - age), 0);
        return raw(
            framed(fmt::format("35={}|34={}|49=THEM|52={}|56=US|{}", type, seq, time, fields),
                   options.begin_string));
    }

    Lines raw(const std::string& first) {
        for (std::optional<std::string> text = first; text; text = session.take_queued()) {
            fix::Message message;
            REQUIRE_FALSE(fix::parse(*text, options.dictionary(), message).has_value());
            session.receive(message, now);
        }
        return std::exchange(lines_, {});
    }

    Lines log_on(int seq = 1, const std::string& more = "") {
        return receive(seq, "A", "98=0|108=10|" + more);
    }

    Lines wait(std::chrono::milliseconds time) {
        now += time;
        session.tick(now);
        return std::exchange(lines_, {});
    }

    fix::Numbers& numbers() override { return counted; }
    void reset_numbers() override { counted = {}; }
    void deliver(const fix::Message& message) override {
        lines_.push_back(fmt::format("got {}", message[34]));
    }
    void note(fix::Lapse /*lapse*/, const std::string& /*description*/) override {}
    void close() override { lines_.emplace_back("close"); }

    void send(const fix::Outgoing& message) override {
        std::string line = fmt::format("{}{} {}", message.seq ? *message.seq : counted.next_out++,
                                       message.seq ? " again" : "", message.type);
        for (const std::string_view field : split(message.fields, fix::soh)) {
            line += field.starts_with("58=") ? "" : fmt::format(" {}", field);
        }
        lines_.push_back(line);
        session.note_sent(now);
    }

    bool read_sent(std::int64_t first, std::int64_t last,
                   const std::function<void(const fix::Outgoing&)>& visit) override {
        for (const std::int64_t seq : kept) {
            if (can_read && seq >= first && seq <= last) {
                visit({"8", "", seq});
            }
        }
        return can_read;
    }

    fix::SessionOptions options;
    Timestamp now = opening_time;
    fix::Numbers counted;
    std::vector<std::int64_t> kept;
    bool can_read = true;
    fix::Session session{options, *this, now};

private:
    Lines lines_;
};

constexpr const char* duplicate = "43=Y|122=20231114-00:00:00|";

}  // namespace

TEST_CASE("a quiet client gets a heartbeat, a test request, and then the door", "[protocol]") {
    Counter counter;
    CHECK(counter.log_on() == Lines{"1 A 98=0 108=10"});
    CHECK(counter.wait(9999ms).empty());
    CHECK(counter.wait(1ms) == Lines{"2 0"});
    CHECK(counter.wait(2s) == Lines{"3 1 112=TEST"});
    CHECK(counter.receive(2, "1", "112=x|") == Lines{"4 0 112=x"});
    CHECK(counter.wait(12s) == Lines{"5 1 112=TEST"});
    CHECK(counter.wait(11999ms).empty());
    CHECK(counter.wait(1ms) == Lines{"close"});
}

TEST_CASE("a gap is asked for once, and what came early waits for its turn", "[protocol]") {
    const auto [begin_string, infinity] =
        GENERATE(table<std::string, std::string>({{"FIX.4.1", "999999"}, {"FIX.4.2", "0"}}));
    Counter counter(begin_string);
    counter.log_on();
    CHECK(counter.receive(5, "B") == Lines{"2 2 7=2 16=" + infinity});
    CHECK(counter.receive(6, "B").empty());
    CHECK(counter.wait(0s).empty());
    CHECK(counter.receive(2, "B", duplicate) == Lines{"got 2"});
    CHECK(counter.receive(3, "4", "123=Y|36=5|") == Lines{"got 5", "got 6"});
    CHECK(counter.receive(5, "B", duplicate).empty());
    CHECK(counter.receive(5, "B") == Lines{"3 5", "close"});
}

TEST_CASE("a gap fill counts though its own number has come from the queue", "[protocol]") {
    Counter counter;
    counter.log_on();
    CHECK(counter.receive(3, "B") == Lines{"2 2 7=2 16=0"});
    CHECK(counter.receive(2, "B", duplicate) == Lines{"got 2", "got 3"});
    CHECK(counter.receive(3, "4", std::string(duplicate) + "123=Y|36=6|").empty());
    CHECK(counter.receive(6, "B") == Lines{"got 6"});
}

TEST_CASE("a resend fills the gaps between the messages that were kept", "[protocol]") {
    Counter counter;
    counter.counted.next_out = 8;
    counter.kept = {2, 3, 6};
    counter.log_on();
    CHECK(counter.receive(2, "2", "7=1|16=0|") == Lines{"1 again 4 36=2 123=Y", "2 again 8",
                                                        "3 again 8", "4 again 4 36=6 123=Y",
                                                        "6 again 8", "7 again 4 36=9 123=Y"});
    CHECK(counter.receive(3, "2", "7=20|16=30|").empty());
    CHECK(counter.receive(9, "2", "7=6|16=6|") == Lines{"6 again 8", "9 2 7=4 16=0"});
}

TEST_CASE("a resend waits until the kept messages can be read", "[protocol]") {
    Counter counter;
    counter.counted.next_out = 3;
    counter.kept = {2};
    counter.can_read = false;
    counter.log_on();
    CHECK(counter.receive(2, "2", "7=2|16=0|").empty());
    counter.session.continue_resend(counter.now);
    CHECK(counter.wait(0s).empty());
    CHECK(counter.session.is_resending());
    counter.can_read = true;
    counter.session.continue_resend(counter.now);
    CHECK(counter.wait(0s) == Lines{"2 again 8", "3 again 4 36=4 123=Y"});
    CHECK_FALSE(counter.session.is_resending());
}

TEST_CASE("the Logout that refuses a Logon goes back the way that it came", "[protocol]") {
    CHECK(Counter().receive(1, "A", "115=far|98=0|108=-1|") == Lines{"1 5 128=far", "close"});
    CHECK(Counter().receive(0, "A", "115=far|98=0|108=1|") == Lines{"1 5 128=far", "close"});
}

TEST_CASE("an initiator takes the answer to its Logon without answering it", "[protocol]") {
    Counter counter;
    counter.counted = {5, 4};
    counter.session.log_on({.heartbeat = 10s, .password = "word"}, counter.now);
    CHECK(counter.wait(0s) == Lines{"4 A 98=0 108=10 554=word"});
    SECTION("in order") {
        CHECK(counter.log_on(5).empty());
        CHECK(counter.receive(6, "B") == Lines{"got 6"});
        CHECK(counter.wait(10s) == Lines{"5 0"});
    }
    SECTION("after a gap") {
        CHECK(counter.log_on(7) == Lines{"5 2 7=5 16=0"});
    }
    SECTION("but it answers a reset that it has not asked for") {
        CHECK(counter.log_on(1, "141=Y|") == Lines{"1 A 98=0 108=10 141=Y"});
    }
    SECTION("and closes at a refusal") {
        CHECK(counter.receive(5, "5") == Lines{"close"});
        CHECK(counter.counted.next_in == 6);
    }
    SECTION("or at any other message, which it will ask for again") {
        CHECK(counter.receive(5, "B") == Lines{"close"});
        CHECK(counter.counted.next_in == 5);
    }
    SECTION("or at silence") {
        CHECK(counter.wait(9999ms).empty());
        CHECK(counter.wait(1ms) == Lines{"close"});
    }
}

TEST_CASE("an initiator's Logon suits its version, and its answer may come twice", "[protocol]") {
    const auto [begin_string, logon] = GENERATE(table<std::string, std::string>({
        {"FIX.4.2", "1 A 98=0 108=30 141=Y 95=4 96=word"},
        {"FIXT.1.1", "1 A 98=0 108=30 141=Y 554=word 1137=9"},
    }));
    Counter counter(begin_string);
    counter.counted = {5, 4};
    counter.session.log_on({.resets_numbers = true, .password = "word"}, counter.now);
    CHECK(counter.wait(0s) == Lines{logon});
    CHECK(counter.log_on(1, "141=Y|1137=9|").empty());
    CHECK(counter.receive(1, "A", std::string(duplicate) + "98=0|108=10|141=Y|1137=9|").empty());
    CHECK(counter.receive(2, "B") == Lines{"got 2"});
}

TEST_CASE("a sequence reset only moves forward", "[protocol]") {
    Counter counter;
    counter.log_on();
    CHECK(counter.receive(0, "4", "36=7|").empty());
    CHECK(counter.receive(99, "4", "36=7|").empty());
    CHECK(counter.receive(7, "4", "36=6|") == Lines{"2 3 45=7 372=4 373=5"});
    CHECK(counter.receive(7, "4", "123=Y|36=7|") == Lines{"3 3 45=7 372=4 373=5"});
    CHECK(counter.receive(7, "B") == Lines{"got 7"});
}

TEST_CASE("a Logon can reset the numbers, or say which it expects", "[protocol]") {
    Counter counter;
    counter.counted = {5, 4};
    counter.kept = {3};
    SECTION("too low") {
        CHECK(counter.log_on(4) == Lines{"4 5", "close"});
    }
    SECTION("too high") {
        CHECK(counter.log_on(7) == Lines{"4 A 98=0 108=10", "5 2 7=5 16=0"});
    }
    SECTION("expecting too much") {
        CHECK(counter.log_on(5, "789=5|") == Lines{"4 5", "close"});
    }
    SECTION("with a gap on both sides") {
        CHECK(counter.log_on(7, "789=3|") ==
              Lines{"4 A 98=0 108=10 789=5", "3 again 8", "4 again 4 36=5 123=Y"});
        CHECK(counter.receive(5, "4", "123=Y|36=7|").empty());
        CHECK(counter.receive(8, "B") == Lines{"got 8"});
    }
    SECTION("with a reset, and another in mid-session") {
        CHECK(counter.log_on(1, "141=Y|") == Lines{"1 A 98=0 108=10 141=Y"});
        CHECK(counter.receive(2, "B") == Lines{"got 2"});
        CHECK(counter.log_on(1, "141=Y|") == Lines{"1 A 98=0 108=10 141=Y"});
        CHECK(counter.log_on(2) == Lines{"2 5", "close"});
    }
}

TEST_CASE("a Logon that is wrong in itself is refused", "[protocol]") {
    CHECK(Counter().receive(1, "A", "98=1|108=10|") ==
          Lines{"1 3 45=1 371=98 372=A 373=7", "2 5", "close"});
    CHECK(Counter().receive(1, "A", "98=0|108=-1|") == Lines{"1 5", "close"});
    CHECK(Counter().receive(1, "A", "98=0|108=1|", 121s) == Lines{"1 5", "close"});
    CHECK(Counter("FIXT.1.1").log_on() == Lines{"1 5", "close"});
    CHECK(Counter("FIXT.1.1").log_on(1, "1137=8|") == Lines{"1 A 98=0 108=10 1137=8"});
}

TEST_CASE("a reject says as much as its version can, and uses the number up", "[protocol]") {
    const auto [begin_string, reject] = GENERATE(table<std::string, std::string>({
        {"FIX.4.0", "2 3 128=far 45=2"},
        {"FIX.4.2", "2 3 128=far 145=here 45=2 371=112 372=0"},
        {"FIX.4.3", "2 3 128=far 145=here 45=2 371=112 372=0 373=13"},
    }));
    Counter counter(begin_string);
    counter.log_on();
    CHECK(counter.receive(2, "0", "115=far|144=here|112=a|112=b|") == Lines{reject});
    CHECK(counter.receive(3, "B") == Lines{"got 3"});
}

TEST_CASE("a wrong time or name ends the session, with or without an answer", "[protocol]") {
    Counter counter;
    counter.log_on();
    CHECK(counter.receive(2, "B", "43=Y|") == Lines{"2 3 45=2 371=122 372=B 373=1"});
    SECTION("time") {
        CHECK(counter.receive(3, "0", "", -121s) == Lines{"3 3 45=3 372=0 373=10", "4 5"});
        CHECK(counter.receive(4, "B").empty());
        CHECK(counter.receive(5, "5") == Lines{"close"});
        CHECK(counter.counted.next_in == 4);
    }
    SECTION("name") {
        CHECK(counter.raw(framed("35=0|34=3|49=THEM|52=20231114-22:13:20|56=YOU|")) ==
              Lines{"3 3 45=3 371=56 372=0 373=9", "4 5"});
        CHECK(counter.wait(1999ms).empty());
        CHECK(counter.wait(1ms) == Lines{"close"});
    }
}

TEST_CASE("a schedule may run overnight, or over the week", "[protocol]") {
    const auto start = [](const Schedule& schedule, std::string_view now) {
        std::string text;
        if (const auto time =
                schedule.start_of_span(fix::parse_timestamp(now).value_or(Expiration{}))) {
            fix::append_timestamp(text, *time, 0);
        }
        return text;
    };
    CHECK(start({22h, 6h}, "20240301-05:00:00") == "20240229-22:00:00");
    CHECK(start({22h, 6h}, "20240301-06:00:01").empty());
    CHECK(start({0h, 0h}, "20240301-23:59:59") == "20240301-00:00:00");
    CHECK(start({22h, (5 * 24h) + 21h, true}, "20240301-09:30:00") == "20240225-22:00:00");
    CHECK(start({22h, (5 * 24h) + 21h, true}, "20240302-09:30:00").empty());
}

}  // namespace jxtp::test
