// The FIX messages that are kept for a resend, against a plain map of them.
#include <fmt/core.h>

#include <map>

#include "sql.hpp"
#include "support/catch.hpp"
#include "support/random_commands.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::test {
namespace {

std::string sent_line(const SentMessage& message) {
    return fmt::format("{} {} {} {} {}", message.session, message.seq,
                       message.time.time_since_epoch().count(), message.type, message.fields);
}

Lines sent_between(Store& store, SentRange range) {
    Lines lines;
    const auto add = [&](const SentMessage& message) { lines.push_back(sent_line(message)); };
    do {
        REQUIRE(store.commit());
        REQUIRE_FALSE(store.read_sent(range, add));
    } while (range.is_waiting);
    return lines;
}

}  // namespace

TEST_CASE("any range of sent messages comes back, also after some were forgotten", "[storage]") {
    Random random(0);
    INFO(random.origin());
    const TempFolder folder;
    Venue venue;
    Store store({.path = folder / "x.db", .has_thread = false}, venue, opening_time, {});
    std::map<std::int64_t, std::string> kept;
    std::array<std::int64_t, 3> last_seq{};
    for (int step = 0; step < 4000; ++step) {
        const auto session = static_cast<std::uint32_t>(random.between(1, 2));
        std::int64_t& seq = last_seq.at(session);
        if (random.one_in(150)) {
            seq = random.between(seq / 2, seq);
            store.forget_sent(session, seq + 1);
            kept.erase(kept.upper_bound(key_of(session, seq)),
                       kept.lower_bound(key_of(session + 1, 0)));
        } else if (random.one_in(80)) {
            const std::int64_t first = random.between(1, seq + 1);
            const std::int64_t last = random.between(first, seq + 2);
            Lines expected;
            std::transform(kept.lower_bound(key_of(session, first)),
                           kept.upper_bound(key_of(session, last)), std::back_inserter(expected),
                           [](const auto& each) { return each.second; });
            REQUIRE((sent_between(store, {session, first, last}) == expected));
        } else {
            seq += random.between(1, 3);
            const std::string fields =
                "58=1 2\n" + std::string(static_cast<std::size_t>(random.between(0, 4000)), '\x01');
            const SentMessage message{session, seq, "AE", fields,
                                      Expiration(std::chrono::milliseconds(step))};
            store.record(message);
            kept[key_of(session, seq)] = sent_line(message);
        }
    }
    store.settle();
    CHECK(query(folder / "x.db",
                fmt::format(
                    "SELECT count(*) * 4 < {} AND max(length(messages)) < 70000 FROM fix_sent",
                    kept.size())) == Lines{"1"});
}

}  // namespace jxtp::test
