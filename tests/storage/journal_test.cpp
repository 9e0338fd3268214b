// What a start makes of the journal that a crash or a power cut has left.
#include "sql.hpp"
#include "support/catch.hpp"
#include "support/floor.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::test {
namespace {

// With the tables locked, the commits stay in the journal as they would after a crash.
void leave_in_journal(const std::string& path, const std::vector<std::string>& prices) {
    auto floor = std::make_unique<Floor>(FloorPlan{path});
    Database shell(path);
    const Transaction lock(shell);
    for (const std::string& price : prices) {
        floor->gtc(alice, price, "1", price);
        REQUIRE(floor->store->commit());
    }
    floor.reset();
    query(path + "-recent", "PRAGMA wal_checkpoint(TRUNCATE)");
}

std::string first_warning(const Store& store) {
    return store.warnings().empty() ? "none" : store.warnings().front();
}

}  // namespace

TEST_CASE("what the tables missed is taken from the journal, if it belongs to them", "[storage]") {
    const TempFolder folder;
    const std::string path = folder / "x.db";
    leave_in_journal(path, {"1", "2", "3"});
    REQUIRE(query(path, "SELECT count(*) FROM orders") == Lines{"0"});

    Lines expected{"1 @ 3", "1 @ 2", "1 @ 1"};
    std::string warning = "none";
    SECTION("whole") {}
    SECTION("torn by a power cut") {
        query(path + "-recent", "UPDATE batches SET rows = zeroblob(9) WHERE batch = 2");
        expected = {"1 @ 1"};
        warning = "dropped 2 batches";
    }
    SECTION("no database any more") {
        folder.write("x.db-recent", std::string(8192, 'x'));
        expected = {};
        warning = "which cannot be read (it is not an SQLite database)";
    }
    SECTION("left behind by a database that was deleted") {
        std::filesystem::remove(path);
        expected = {};
        warning = "dropped 3 batches";
    }
    {
        const Floor floor({path});
        CHECK(floor.depth(Side::buy) == expected);
        CHECK_CONTAINS(first_warning(*floor.store), warning);
    }
    CHECK_FALSE(std::filesystem::exists(path + "-recent"));
    CHECK(Floor({path}).depth(Side::buy) == expected);
}

TEST_CASE("an earlier run's batches never continue a later history", "[storage]") {
    const TempFolder folder;
    const std::string path = folder / "x.db";
    leave_in_journal(path, {"1", "2"});
    const std::string stale = folder.read("x.db-recent");
    std::filesystem::remove(path + "-recent");
    {
        Floor floor({path});
        floor.gtc(bob, "new", "1", "9");
        REQUIRE(floor.store->commit());
    }
    folder.write("x.db-recent", stale);
    const Floor floor({path});
    CHECK(floor.depth(Side::buy) == Lines{"1 @ 9"});
    CHECK_CONTAINS(first_warning(*floor.store), "dropped 1 batches");
}

TEST_CASE("a damaged journal is refused if its run promised to survive a power cut", "[storage]") {
    const TempFolder folder;
    const auto open = [&](Sync sync) {
        return error_from<StorageError>([&] {
            Venue venue;
            const Store store({folder / "x.db", sync}, venue, opening_time, {});
        });
    };
    const std::string damage(8192, 'x');
    REQUIRE(open(Sync::normal) == "nothing was thrown");
    folder.write("x.db-recent", damage);
    CHECK(open(Sync::full) == "nothing was thrown");
    folder.write("x.db-recent", damage);
    CHECK_CONTAINS(open(Sync::normal), "x.db-recent cannot be used (it is not an SQLite database)");
    CHECK((folder.read("x.db-recent") == damage));
}

TEST_CASE("a database keeps its first seed, and warns of another", "[storage]") {
    const TempFolder folder;
    const auto warning_under = [&](std::uint64_t seed) {
        Venue venue;
        return first_warning(
            Store({.path = folder / "x.db", .seed = seed}, venue, opening_time, {}));
    };
    CHECK(warning_under(UINT64_MAX) == "none");
    CHECK_CONTAINS(warning_under(7), "seed 18446744073709551615, and is opened with seed 7");
    CHECK(warning_under(UINT64_MAX) == "none");
}

}  // namespace jxtp::test
