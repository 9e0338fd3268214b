// After a restore or a reset, the exchange must answer as one that never went further.
#include "support/event_text.hpp"
#include "support/fake_client.hpp"
#include "support/random_commands.hpp"

namespace jxtp::test {
namespace {

using namespace std::chrono_literals;

// Random commands, some of them scripted, at one instant of exchange time.
class Player final : public Observer {
public:
    Player() : server_(settings()) { server_.sequencer.add_observer(*this); }

    Lines play(int round, int count) {
        Random random(round);
        RandomCommands commands(random);
        lines_.clear();
        for (Timestamp unused = opening_time; count > 0; --count, unused = opening_time) {
            Command command = commands.next(unused);
            if (auto* order = std::get_if<NewOrder>(&command)) {
                // The ids that the exchange assigns go on counting.
                order->id = order->id.value_or(ClientId{"x"});
                order->script = random.one_in(6) ? std::optional(script_) : std::nullopt;
            }
            if (!std::holds_alternative<QuoteHouse>(command)) {
                lines_.push_back(sequencer().execute(command).value_or(Refusal{}).reason);
            }
            if (random.one_in(20)) {
                sequencer().finish_batch();
            }
        }
        return lines_;
    }

    // The steps and expiries that are still to come, and then all that is stored.
    Lines finish() {
        lines_.clear();
        sequencer().control(SetClock{opening_time + 1h});
        const Store& store = sequencer().store();
        for (HistoryScan scan{{.limit = 10'000}}; !scan.is_done;) {
            REQUIRE_FALSE(
                store.read_orders(scan, [&](const OrderReport& order) { add(text_of(order)); }));
            sequencer().finish_batch();
        }
        for (HistoryScan scan{{.limit = 10'000}}; !scan.is_done;) {
            REQUIRE_FALSE(
                store.read_trades(scan, [&](const TradeReport& trade) { add(text_of(trade)); }));
            sequencer().finish_batch();
        }
        return lines_;
    }

    void on_events(const Events& events, Origin /*origin*/) override {
        std::ranges::for_each(text_of(events), [&](const std::string& line) { add(line); });
    }

    Sequencer& sequencer() { return server_.sequencer; }

private:
    static Settings settings() {
        Settings settings = plain_settings();
        settings.clock.mode = ClockMode::manual;
        settings.instruments = {{{"X", decimal("0.05"), decimal("0.5"), "USD"}}};
        settings.accounts.push_back({{"bob"}, "secret", {{"X", {-35}, decimal("99.123")}}});
        settings.accounts.push_back({{"carol"}, "secret"});
        return settings;
    }

    // Without the trade's id, which goes on counting too.
    void add(const std::string& line) {
        lines_.push_back(line.substr(line.starts_with('#') ? line.find(' ') : 0));
    }

    FakeServer server_;
    Script script_{
        .parts = {{.share = 1}, {.share = 1, .delay = 30ms}}, .shares = 3, .cancel_after = 9ms};
    Lines lines_;
};

}  // namespace

TEST_CASE("a restored exchange is the same as one that never went further", "[server]") {
    const int round = 10 * GENERATE(range(0, 6));
    INFO(Random(round).origin());
    Player restored;
    Player straight;
    CHECK(restored.play(round, 150) == straight.play(round, 150));
    restored.sequencer().control(SaveSnapshot{"s", std::nullopt});
    const Snapshot snapshot = restored.sequencer().store().snapshots().back();
    restored.play(round + 1, 400);
    if (round % 20 == 0) {
        restored.sequencer().control(Reset{});
        restored.play(round + 2, 100);
    }
    REQUIRE_FALSE(
        restored.sequencer().control(RestoreSnapshot{snapshot, std::nullopt}).has_value());
    CHECK(restored.play(round + 3, 600) == straight.play(round + 3, 600));
    CHECK(restored.finish() == straight.finish());
}

TEST_CASE("an exchange that is reset is the same as a new one", "[server]") {
    const int round = 10 * GENERATE(range(0, 4));
    INFO(Random(round).origin());
    Player used;
    Player fresh;
    used.play(round, 400);
    used.sequencer().control(Reset{});
    CHECK(used.play(round + 1, 400) == fresh.play(round + 1, 400));
    CHECK(used.finish() == fresh.finish());
}

}  // namespace jxtp::test
