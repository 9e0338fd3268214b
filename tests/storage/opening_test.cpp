// Databases that must not be opened, and settings that no longer fit one.
#include "storage/opening.hpp"

#include "sql.hpp"
#include "support/catch.hpp"
#include "support/floor.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::test {
namespace {

std::string refusal_of(const FloorPlan& plan) {
    return error_from<StorageError>([&] { const Floor floor(plan); });
}

// Alice is long 3 at 100.25 and bids for 2 more.
void create_with_holdings(const std::string& path) {
    Floor floor({path});
    floor.gtc(alice, "a", "5", "100.25");
    floor.ioc(bob, "b", "-3");
    REQUIRE(floor.store->commit());
}

}  // namespace

TEST_CASE("a file that is not our database is refused untouched", "[storage]") {
    const TempFolder folder;
    const std::string path = folder / "x.db";
    std::string cause;
    SECTION("text") {
        folder.write("x.db", std::string(500, 'x'));
        cause = "it is not an SQLite database";
    }
    SECTION("another program's") {
        folder.write("x.db", "");
        query(path, "CREATE TABLE orders (theirs)");
        cause = "it belongs to another program; name another file with --data";
    }
    SECTION("a later release's") {
        create_with_holdings(path);
        query(path, "PRAGMA user_version = 3");
        cause = "it has schema version 3, and this jxtp reads version 2; use a newer jxtp";
    }
    const std::string before = folder.read("x.db");
    CHECK(refusal_of({path}) == "cannot open database " + path + ": " + cause);
    CHECK((folder.read("x.db") == before));
    CHECK_FALSE(std::filesystem::exists(path + "-recent"));
}

TEST_CASE("a database serves one server, under any name", "[storage]") {
    const TempFolder folder;
    const Floor first({folder / "x.db"});
    std::filesystem::create_symlink(folder / "x.db", folder / "link.db");
    CHECK_CONTAINS(refusal_of({folder / "link.db"}), "it is locked by another jxtp server");
}

TEST_CASE("a path that cannot hold a database is refused with the cause", "[storage]") {
    const TempFolder folder;
    CHECK_CONTAINS(refusal_of({folder / "absent/x.db"}), "its folder does not exist");
    CHECK_CONTAINS(refusal_of({folder / "."}), "Is a directory");
}

TEST_CASE("a new database is for its owner's eyes alone", "[storage]") {
    using std::filesystem::perms;
    const TempFolder folder;
    const Floor floor({folder / "x.db"});
    for (const auto& file : std::filesystem::directory_iterator(folder / ".")) {
        CAPTURE(file.path().string());
        CHECK(file.status().permissions() == (perms::owner_read | perms::owner_write));
    }
}

TEST_CASE("a finer grid reads the same numbers", "[storage]") {
    const TempFolder folder;
    create_with_holdings(folder / "x.db");
    Floor floor({folder / "x.db", "0.0005", "0.1"});
    CHECK(floor.depth(Side::buy) == Lines{"2 @ 100.25"});
    CHECK(floor.position(alice) == "alice holds 3 @ 100.25, realized 0");
}

TEST_CASE("settings that open orders or positions do not fit stop the start", "[storage]") {
    const TempFolder folder;
    const std::string path = folder / "x.db";
    create_with_holdings(path);
    CHECK_CONTAINS(refusal_of({path, "0.1"}),
                   R"(it holds an open order of account "alice" in "X", but price 100.25 is not )"
                   "a multiple of X's tick 0.1");
    CHECK_CONTAINS(refusal_of({path, "0.01", "2"}), "is not a multiple of 2");
    CHECK_CONTAINS(refusal_of({.database = path, .symbol = "Y"}), "do not list that instrument");
    CHECK_CONTAINS(refusal_of({.database = path, .accounts = {"alice"}}),
                   R"(account "bob" in "X", but the settings do not list that account)");
    CHECK(Floor({path}).depth(Side::buy) == Lines{"2 @ 100.25"});
}

TEST_CASE("history and flat positions outlast their instrument's absence", "[storage]") {
    const TempFolder folder;
    const std::string path = folder / "x.db";
    create_with_holdings(path);
    {
        Floor floor({path});
        floor.cancel(alice, "a");
        floor.gtc(alice, "out", "-3", "101.25");
        floor.ioc(bob, "back", "3");
        REQUIRE(floor.store->commit());
    }
    CHECK(refusal_of({.database = path, .symbol = "Y"}) == "nothing was thrown");
    CHECK(Floor({path, "1"}).position(alice) == "alice holds 0 @ 0, realized 3");
}

TEST_CASE("a migration that fails at its last step leaves the old version whole", "[storage]") {
    const TempFolder folder;
    const std::string path = folder / "x.db";
    folder.write("x.db", "");
    {
        Database database(path);
        database.execute("PRAGMA journal_mode = WAL");
        create_tables(database, opening_time, 1);
        database.execute("ALTER TABLE fix_messages RENAME fields TO odd");
    }
    const std::string before = folder.read("x.db");
    CHECK_CONTAINS(refusal_of({path}),
                   "it cannot be upgraded, and stays at schema version 1: no such column");
    CHECK((folder.read("x.db") == before));

    query(path, "ALTER TABLE fix_messages RENAME odd TO fields");
    CHECK(refusal_of({path}) == "nothing was thrown");
    CHECK(query(path, "PRAGMA user_version") == Lines{"2"});
}

TEST_CASE("a value that was edited into nonsense is named", "[storage]") {
    const TempFolder folder;
    create_with_holdings(folder / "x.db");
    query(folder / "x.db", "UPDATE orders SET price = 'cheap'");
    CHECK_CONTAINS(refusal_of({folder / "x.db"}),
                   R"(damaged: "cheap" stands where a decimal belongs)");
}

}  // namespace jxtp::test
