// Exchange time: how it follows the real clock, and what happens as it passes.
#include "matching/values/calendar.hpp"
#include "support/fake_client.hpp"
#include "support/random.hpp"

namespace jxtp::test {
namespace {

using namespace std::chrono_literals;

Settings walking_market() {
    Settings settings = plain_settings();
    settings.clock.mode = ClockMode::manual;
    settings.instruments.front().market = WalkSettings{{1000}, {100}, {2}, {1}, 2, 100ms};
    return settings;
}

void advance(FakeServer& server, std::chrono::milliseconds span) {
    const Timestamp target = server.sequencer.now() + span;
    server.sequencer.control(SetClock{target});
    do {
        server.sequencer.finish_batch();
    } while (server.sequencer.now() < target);
}

}  // namespace

TEST_CASE("a fast clock runs from its start, and stops at the end of time", "[server]") {
    const Clock clock({.start = opening_time - 24h, .speed = 1000}, opening_time, {});
    CHECK((clock.time_at(opening_time + 2s) == opening_time - 24h + 2000s));
    CHECK((clock.real_time_of(opening_time - 24h + 2000s) == opening_time + 2s + 1us));
    CHECK((clock.time_at(opening_time + 365 * 24h) == end_of_time));
}

TEST_CASE("a real clock that is moved on keeps running from there", "[server]") {
    FakeServer server;
    server.sequencer.control(SetClock{opening_time + 1h});
    server.now += 5s;
    server.sequencer.finish_batch();
    CHECK((server.sequencer.now() == opening_time + 1h + 5s));
}

TEST_CASE("steps that nobody watches are skipped, and the trades stay the same", "[server]") {
    Random random(GENERATE(range(0, 5)));
    INFO(random.origin());
    Settings settings = walking_market();
    settings.seed = static_cast<std::uint64_t>(random.between(0, 1'000'000));
    FakeServer skipping(settings);
    FakeServer stepping(settings);
    FakeClient unwatched(skipping);
    FakeClient watched(stepping);
    FakeClient watcher(stepping);
    watcher.send(R"("type":"subscribe","feed":"X","depth":1)");

    for (int round = 0; round < 12; ++round) {
        const std::string order =
            R"("type":"order","instrument":"X","mode":"GTC","amount":)" +
            std::to_string(random.between(1, 50) * (round % 2 == 0 ? 1 : -1)) + R"(,"price":)" +
            std::to_string(1000 + (random.between(0, 30) * (round % 2 == 0 ? -1 : 1)));
        const std::chrono::milliseconds span(random.between(0, 120'000));
        for (const auto& [server, client] :
             {std::pair(&skipping, &unwatched), {&stepping, &watched}}) {
            client->send(order);
            advance(*server, span);
            client->send(R"("type":"request","what":"/book/X")");
            server->sequencer.finish_batch();
        }
    }
    const auto after_hello = [](const FakeClient& client) {
        return client.transcript.substr(client.transcript.find('\n'));
    };
    CHECK_CONTAINS(watched.transcript, R"("type":"trade")");
    CHECK(after_hello(unwatched) == after_hello(watched));
}

namespace {

// Returns how many batches it takes.
int jump(FakeServer& server, Timestamp target) {
    int batches = 0;
    for (server.sequencer.control(SetClock{target}); server.sequencer.now() < target; ++batches) {
        server.sequencer.finish_batch();
    }
    return batches;
}

Settings with_walks(int count) {
    Settings settings = plain_settings();
    settings.clock.mode = ClockMode::manual;
    settings.instruments.clear();
    for (int each = 0; each < count; ++each) {
        const Instrument instrument{each == 0 ? "X" : std::to_string(each), decimal("1"),
                                    decimal("1"), "USD"};
        settings.instruments.push_back({instrument, default_walk({10'000}, instrument)});
    }
    return settings;
}

}  // namespace

TEST_CASE("a year's jump past a thousand idle walks is one slice", "[server]") {
    FakeServer server(with_walks(1000));
    CHECK(jump(server, opening_time + std::chrono::days(365)) == 0);
}

TEST_CASE("between the slices of a jump, a market that nobody watches is up to date", "[server]") {
    const Settings settings = with_walks(2);
    FakeServer server(settings);
    FakeClient watcher(server);
    watcher.send(R"("type":"subscribe","feed":"X")");
    server.sequencer.control(SetClock{opening_time + 24h});
    const Timestamp now = server.sequencer.now();
    REQUIRE((now > opening_time && now < opening_time + 1h));

    const InstrumentSettings& other = settings.instruments.at(1);
    std::vector<HouseOrder> ladder;
    Walk(other.instrument, other.market.value_or(WalkSettings{}), settings.seed)
        .ladder(static_cast<std::uint64_t>((now - opening_time) / 500ms), ladder);
    const std::vector<HouseOrder> quoted =
        server.sequencer.venue().market(InstrumentId{1}).house.all();
    CHECK(std::ranges::equal(quoted, ladder, [](const HouseOrder& a, const HouseOrder& b) {
        return a.price == b.price && a.quantity == b.quantity;
    }));
}

}  // namespace jxtp::test
