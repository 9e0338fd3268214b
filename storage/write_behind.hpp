// Carries committed batches on into the tables, and those on to the disk.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <thread>

namespace jxtp {

// It works in steps, on a thread of its own. Without one its owner calls step(), and whatever would
// wait takes the steps itself.
class WriteBehind {
public:
    using Time = std::chrono::steady_clock::time_point;

    struct Tables {
        // One pass: the rows of one or more batches, and the number of the last.
        std::function<void(std::string_view rows, std::int64_t batch)> fill;

        // Makes the passes so far survive a power cut. Empty if there is nothing to add to a pass.
        std::function<void()> sync{};

        // Called on either thread, when the tables fall behind and when they have caught up.
        std::function<void(bool is_behind)> on_lag = [](bool) {};
    };

    WriteBehind(Tables tables, std::int64_t last_batch, bool has_thread = true);
    ~WriteBehind() { stop(); }

    // Syncs and writes, each if it is due.
    void step(Time now);

    // Waits a little while the tables are behind, and as long as it takes if they are far behind.
    // Throws StorageError if they cannot catch up.
    void wait_for_room();

    void submit(std::int64_t batch, std::string_view rows);

    // Waits until the tables hold all that was submitted. Throws StorageError if they cannot.
    void catch_up();

    // Whether the tables hold this batch, which may be yet to come. If not, it is written without
    // delay. Throws StorageError if it cannot be.
    bool hurry(std::int64_t batch, std::chrono::milliseconds patience);

    // Writes and syncs what is left, if it can, and ends the thread.
    void stop();

    // Throws StorageError if a write has failed.
    void check();

    // The last batch that the tables hold, and the last that they would after a power cut.
    [[nodiscard]] std::int64_t written() const { return written_; }
    [[nodiscard]] std::int64_t synced() const { return synced_; }

private:
    using Lock = std::unique_lock<std::mutex>;

    [[nodiscard]] Time pass_time() const;
    [[nodiscard]] Time sync_time() const;
    [[nodiscard]] bool is_finished() const;
    void run();
    void step(Time now, Lock& lock);
    void pass(Lock& lock);
    bool attempt(Lock& lock, const std::function<void()>& work);
    void wait(Lock& lock, std::optional<std::chrono::milliseconds> patience,
              const std::function<bool()>& is_ready);
    bool await(Lock& lock, std::int64_t batch, std::optional<std::chrono::milliseconds> patience);

    Tables tables_;
    bool has_thread_;
    std::atomic<std::int64_t> written_;
    std::atomic<std::int64_t> synced_;
    std::atomic<bool> has_failed_ = false;

    std::mutex mutex_;
    std::condition_variable work_;
    std::condition_variable progress_;
    std::string queued_;
    std::int64_t submitted_;
    std::string taken_;  // the rows of the pass that is under way, or must be tried again
    std::int64_t last_taken_;
    std::int64_t awaited_ = 0;
    Time now_;  // of the last step
    Time next_pass_;
    Time next_sync_;
    std::size_t unsynced_bytes_ = 0;
    bool is_locked_out_ = false;
    bool is_stopping_ = false;
    std::optional<std::string> failure_;

    std::thread thread_;
};

}  // namespace jxtp
