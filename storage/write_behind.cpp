#include "storage/write_behind.hpp"

#include <algorithm>

#include "storage/sqlite.hpp"

namespace jxtp {
namespace {

// A pause between passes lets rows gather, which makes each of them cheaper.
constexpr std::chrono::milliseconds gathering_time{20};

// These bound what a power cut can take, and what the journal has to keep.
constexpr std::chrono::seconds max_unsynced_time{1};
constexpr std::size_t max_unsynced_bytes = std::size_t{8} << 20U;

// About a tenth of a second's work. Past it each commit pauses, which holds a flood to the tables'
// pace, and still lets everybody trade while they are busy with a snapshot.
constexpr std::size_t usual_queue_bytes = std::size_t{4} << 20U;
constexpr std::chrono::milliseconds commit_pause{20};

// Past this a commit waits for the tables, or fails if somebody's SQL shell has locked them.
constexpr std::size_t max_queue_bytes = std::size_t{256} << 20U;

constexpr const char* locked_out = "it is locked by another program";

}  // namespace

WriteBehind::WriteBehind(Tables tables, std::int64_t last_batch, bool has_thread)
    : tables_(std::move(tables)),
      has_thread_(has_thread),
      written_(last_batch),
      synced_(last_batch),
      submitted_(last_batch),
      last_taken_(last_batch),
      thread_(has_thread ? std::thread([this] { run(); }) : std::thread()) {}

void WriteBehind::step(Time now) {
    Lock lock(mutex_);
    step(now, lock);
}

void WriteBehind::wait_for_room() {
    Lock lock(mutex_);
    wait(lock, commit_pause, [&] { return queued_.size() < usual_queue_bytes; });
    wait(lock, std::nullopt, [&] { return queued_.size() <= max_queue_bytes; });
    if (failure_ || queued_.size() > max_queue_bytes) {
        throw StorageError(failure_.value_or(locked_out));
    }
}

void WriteBehind::submit(std::int64_t batch, std::string_view rows) {
    const Lock lock(mutex_);
    if (written_ == submitted_) {
        tables_.on_lag(true);
    }
    const Time due = pass_time();
    queued_ += rows;
    submitted_ = batch;
    if (pass_time() < due) {
        work_.notify_one();
    }
}

void WriteBehind::catch_up() {
    Lock lock(mutex_);
    await(lock, submitted_, std::nullopt);
}

bool WriteBehind::hurry(std::int64_t batch, std::chrono::milliseconds patience) {
    Lock lock(mutex_);
    return await(lock, batch, patience);
}

void WriteBehind::stop() {
    Lock lock(mutex_);
    is_stopping_ = true;
    while (!has_thread_ && !is_finished()) {
        step(now_, lock);
    }
    lock.unlock();
    work_.notify_one();
    if (thread_.joinable()) {
        thread_.join();
    }
}

void WriteBehind::check() {
    if (has_failed_) {
        catch_up();
    }
}

// It also ends when nothing but another program, or a restart, can help.
void WriteBehind::wait(Lock& lock, std::optional<std::chrono::milliseconds> patience,
                       const std::function<bool()>& is_ready) {
    const auto is_over = [&] { return is_ready() || is_locked_out_ || failure_; };
    if (is_over() || patience == std::chrono::milliseconds::zero()) {
        return;
    }
    if (!has_thread_) {
        while (!is_over()) {
            step(now_, lock);
        }
    } else if (patience) {
        progress_.wait_for(lock, *patience, is_over);
    } else {
        progress_.wait(lock, is_over);
    }
}

bool WriteBehind::await(Lock& lock, std::int64_t batch,
                        std::optional<std::chrono::milliseconds> patience) {
    if (batch > std::max<std::int64_t>(awaited_, written_)) {
        awaited_ = batch;
        work_.notify_one();
    }
    wait(lock, patience, [&] { return written_ >= batch || batch > submitted_; });
    if (failure_) {
        throw StorageError(*failure_);
    }
    if (written_ < batch && is_locked_out_) {
        throw StorageBusy(locked_out);
    }
    return written_ >= batch;
}

WriteBehind::Time WriteBehind::pass_time() const {
    if (written_ == submitted_) {
        return Time::max();
    }
    // When it is locked out, SQLite's wait for the lock is the pause.
    const bool is_urgent = is_stopping_ || is_locked_out_ || awaited_ > written_ ||
                           queued_.size() >= usual_queue_bytes;
    return is_urgent ? Time::min() : next_pass_;
}

WriteBehind::Time WriteBehind::sync_time() const {
    if (synced_ == written_) {
        return Time::max();
    }
    const bool is_urgent =
        (is_stopping_ && written_ == submitted_) || unsynced_bytes_ >= max_unsynced_bytes;
    return is_urgent ? Time::min() : next_sync_;
}

bool WriteBehind::is_finished() const {
    return failure_ || (is_stopping_ && synced_ == submitted_);
}

void WriteBehind::run() {
    Lock lock(mutex_);
    while (!is_finished()) {
        const Time due = std::min(pass_time(), sync_time());
        if (const Time now = std::chrono::steady_clock::now(); due <= now) {
            step(now, lock);
        } else if (due == Time::max()) {
            work_.wait(lock);
        } else {
            work_.wait_until(lock, due);
        }
    }
}

void WriteBehind::step(Time now, Lock& lock) {
    now_ = now;
    if (!failure_ && sync_time() <= now && attempt(lock, tables_.sync)) {
        synced_ = written_.load();
        unsynced_bytes_ = 0;
    }
    if (!failure_ && pass_time() <= now) {
        pass(lock);
    }
    progress_.notify_all();
}

void WriteBehind::pass(Lock& lock) {
    if (last_taken_ == written_) {
        taken_.swap(queued_);
        last_taken_ = submitted_;
        progress_.notify_all();
    }
    next_pass_ = now_ + gathering_time;
    if (!attempt(lock, [&] { tables_.fill(taken_, last_taken_); })) {
        return;
    }
    is_locked_out_ = false;
    if (!tables_.sync) {
        synced_ = last_taken_;
    } else if (synced_ == written_) {
        next_sync_ = now_ + max_unsynced_time;
    }
    written_ = last_taken_;
    unsynced_bytes_ += taken_.size();
    taken_.clear();
    if (taken_.capacity() > 4 * usual_queue_bytes) {
        taken_.shrink_to_fit();
    }
    if (written_ == submitted_) {
        tables_.on_lag(false);
    }
}

// With the lock released meanwhile.
bool WriteBehind::attempt(Lock& lock, const std::function<void()>& work) {
    bool is_busy = false;
    std::optional<std::string> error;
    lock.unlock();
    try {
        work();
    } catch (const StorageBusy&) {
        is_busy = true;
    } catch (const StorageError& cause) {
        error = cause.what();
    }
    lock.lock();
    is_locked_out_ = is_locked_out_ || is_busy;
    failure_ = is_busy && is_stopping_ ? locked_out : error;
    has_failed_ = failure_.has_value();
    return !is_busy && !error;
}

}  // namespace jxtp
