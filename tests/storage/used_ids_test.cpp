// An id stays used, and only it, however the index has been sealed, reloaded or reset.
#include "storage/used_ids.hpp"

#include <unordered_map>

#include "sql.hpp"
#include "support/catch.hpp"
#include "support/floor.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::test {
namespace {

void use_id(Floor& floor, AccountId account, const std::string& id) {
    floor.gtc(account, id, "1", "1");
    floor.cancel(account, id);
}

bool is_stored(Floor& floor, AccountId account, const std::string& id) {
    return floor.store->has_order(floor.venue.account(account), id);
}

}  // namespace

TEST_CASE("two ids with one hash are told apart", "[storage]") {
    std::unordered_map<std::uint32_t, std::string> seen;
    std::string first;
    std::string second;
    for (int number = 0; first.empty(); ++number) {
        second = std::to_string(number);
        first = std::exchange(seen[used_id(first_id_seed("alice"), second).hash], second);
    }
    Floor floor({":memory:"});
    use_id(floor, alice, first);
    floor.store->settle();
    CHECK((is_stored(floor, alice, first) && !is_stored(floor, alice, second)));
    use_id(floor, alice, second);
    floor.store->settle();
    CHECK((is_stored(floor, alice, first) && is_stored(floor, alice, second)));
}

TEST_CASE("a start reads only the unsealed ids, and a bucket once it is needed", "[storage]") {
    Database database{std::string(in_memory)};
    create_tables(database, opening_time);
    const std::uint64_t seed = first_id_seed("alice");
    constexpr std::uint32_t count = max_unsealed_ids + 1500;
    UsedIdWriter writer(database);
    for (std::uint32_t order = 1; order <= count; ++order) {
        writer.add(used_id(seed, std::to_string(order), OrderId{order}));
        if (order % 1000 == 0 || order == count) {
            writer.write();
        }
    }
    CHECK(read_used_ids(database, std::nullopt).size() == count - 66'000);

    std::size_t reads = 0;
    UsedIds ids(database, [&](std::size_t bucket) {
        ++reads;
        return read_used_ids(database, bucket);
    });
    CHECK(reads == 0);
    std::uint32_t found = 0;
    for (std::uint32_t order = 1; order <= count; ++order) {
        found +=
            std::ranges::count(ids.orders_with({"alice", seed}, std::to_string(order)), order) == 1
                ? 1
                : 0;
    }
    CHECK(found == count);
    CHECK(reads == id_buckets);
}

TEST_CASE("a reset frees ids at once and for good, and a restore takes them again", "[storage]") {
    const TempFolder folder;
    const FloorPlan plan{folder / "x.db"};
    const bool is_whole = GENERATE(false, true);
    const std::optional<AccountId> scope = is_whole ? std::nullopt : std::optional(alice);
    {
        Floor floor(plan);
        use_id(floor, alice, "old");
        use_id(floor, bob, "old");
        floor.store->save_snapshot("s", std::nullopt, floor.now);
        floor.store->settle();
        floor.store->replace_history(scope, std::nullopt);
        CHECK(query(plan.database, "SELECT count(*) FROM orders") == Lines{"2"});
        CHECK_FALSE(is_stored(floor, alice, "old"));
        CHECK(is_stored(floor, bob, "old") == !is_whole);
        use_id(floor, alice, "new");
        REQUIRE(floor.store->commit());
    }
    {
        Floor floor(plan);
        CHECK((!is_stored(floor, alice, "old") && is_stored(floor, alice, "new")));
        floor.store->replace_history(scope, 1);
        floor.store->settle();
        CHECK((is_stored(floor, alice, "old") && !is_stored(floor, alice, "new")));
    }
    Floor floor(plan);
    CHECK((is_stored(floor, alice, "old") && is_stored(floor, bob, "old")));
    CHECK_FALSE(is_stored(floor, alice, "new"));
}

}  // namespace jxtp::test
