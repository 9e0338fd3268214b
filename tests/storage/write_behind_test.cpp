// The thread that fills the tables, against a stand-in for them.
#include "storage/write_behind.hpp"

#include <atomic>
#include <semaphore>

#include "storage/sqlite.hpp"
#include "support/catch.hpp"

namespace jxtp::test {

TEST_CASE("every batch is written once, in order, by the time of a stop", "[storage]") {
    std::string written;
    std::string submitted;
    WriteBehind thread({[&](std::string_view rows, std::int64_t) { written += rows; }}, 0);
    for (int batch = 1; batch <= 2000; ++batch) {
        const std::string rows = std::to_string(batch) + std::string(10'000, ' ');
        thread.wait_for_room();
        thread.submit(batch, rows);
        submitted += rows;
        if (batch % 700 == 0) {
            thread.catch_up();
            REQUIRE(thread.written() == batch);
        }
    }
    thread.stop();
    CHECK(thread.written() == 2000);
    CHECK((written == submitted));
}

TEST_CASE("a failed write is reported to whoever comes next", "[storage]") {
    WriteBehind thread({[](std::string_view, std::int64_t) { throw StorageError("disk full"); }},
                       7);
    thread.submit(8, "row");
    CHECK(error_from<StorageError>([&] { thread.catch_up(); }) == "disk full");
    CHECK(error_from<StorageError>([&] { thread.wait_for_room(); }) == "disk full");
    CHECK(thread.written() == 7);
}

TEST_CASE("locked tables hold up history but not trading, and lose nothing", "[storage]") {
    std::atomic<bool> is_locked = true;
    std::string written;
    std::atomic<std::int64_t> last = 0;
    WriteBehind thread({[&](std::string_view rows, std::int64_t batch) {
                           if (is_locked) {
                               throw StorageBusy("locked");
                           }
                           written += rows;
                           last = batch;
                           last.notify_all();
                       }},
                       0);
    thread.submit(1, "a");
    CHECK_CONTAINS(error_from<StorageBusy>([&] { thread.catch_up(); }), "locked");
    thread.wait_for_room();
    thread.submit(2, "b");
    is_locked = false;
    last.wait(0);
    thread.stop();
    CHECK(written == "ab");
}

TEST_CASE("the tables are synced a second after a pass, and then left alone", "[storage]") {
    using namespace std::chrono_literals;
    std::string done;
    WriteBehind writer(
        {[&](std::string_view rows, std::int64_t) { done += rows; }, [&] { done += '|'; }}, 0,
        false);
    const auto step_at = [&](std::chrono::milliseconds time) {
        writer.step(WriteBehind::Time(time));
        return std::exchange(done, "");
    };
    writer.submit(1, "a");
    CHECK(step_at(5000ms) == "a");
    writer.submit(2, "b");
    CHECK(step_at(5019ms).empty());
    CHECK(step_at(5999ms) == "b");
    CHECK(writer.synced() == 0);
    CHECK(step_at(6000ms) == "|");
    CHECK(writer.synced() == 2);
    CHECK(step_at(9000ms).empty());
    writer.submit(3, "c");
    writer.stop();
    CHECK(done == "c|");
}

TEST_CASE("commits and readers go on while one pass takes long", "[storage]") {
    std::binary_semaphore has_begun(0);
    std::binary_semaphore may_end(0);
    WriteBehind thread({[&](std::string_view, std::int64_t batch) {
                           if (batch == 1) {
                               has_begun.release();
                               may_end.acquire();
                           }
                       }},
                       0);
    thread.submit(1, "a snapshot");
    has_begun.acquire();
    for (int batch = 2; batch <= 6; ++batch) {
        thread.wait_for_room();
        thread.submit(batch, std::string(std::size_t{4} << 20U, ' '));
    }
    CHECK_FALSE(thread.hurry(6, std::chrono::milliseconds(1)));
    may_end.release();
    thread.catch_up();
    CHECK(thread.hurry(6, {}));
}

}  // namespace jxtp::test
