#include "storage/journal.hpp"

#include <fmt/core.h>

#include <array>
#include <numeric>

#include "matching/values/hash.hpp"

namespace jxtp {
namespace {

std::int64_t checksum(std::int64_t identity, std::int64_t batch, std::string_view rows) {
    const std::uint64_t seed =
        mix(static_cast<std::uint64_t>(identity), static_cast<std::uint64_t>(batch));
    // Four chains, which the processor works on side by side.
    std::array<std::uint64_t, 4> chains{seed, seed + 1, seed + 2, seed + 3};
    const std::size_t size = rows.size();
    for (decltype(chains) words; rows.size() >= sizeof words; rows.remove_prefix(sizeof words)) {
        std::memcpy(words.data(), rows.data(), sizeof words);
        chains = {mix(chains[0], words[0]), mix(chains[1], words[1]), mix(chains[2], words[2]),
                  mix(chains[3], words[3])};
    }
    return static_cast<std::int64_t>(
        hash_bytes(std::accumulate(chains.begin(), chains.end(), std::uint64_t{size}, mix), rows));
}

// Nobody else reads this file, so a commit takes no locks. It is deleted rather than tidied.
Database open_alone(const DatabaseFiles& files) {
    Database database = files.open_journal();
    database.keep_log_at_close(true);
    database.execute("PRAGMA locking_mode = EXCLUSIVE");
    return database;
}

// Sync::normal promises nothing about this file after a power cut: the checksums catch torn rows,
// and the tables stand without it.
Database create_journal(const DatabaseFiles& files, Sync sync) {
    files.remove_journal();
    Database database = open_alone(files);
    database.execute(fmt::format(
        "PRAGMA synchronous = {}; PRAGMA journal_mode = WAL;"
        "PRAGMA secure_delete = OFF; PRAGMA cache_size = -16384; PRAGMA wal_autocheckpoint = 8192;"
        "CREATE TABLE batches ("
        "    batch INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, rows BLOB NOT NULL)",
        sync == Sync::full ? "EXTRA" : "OFF"));
    database.flush_log();
    return database;
}

}  // namespace

Backlog read_journal(const DatabaseFiles& files, std::int64_t identity, std::int64_t after) {
    Backlog backlog{{}, after};
    try {
        Database database = open_alone(files);
        if (database.integer("SELECT count(*) FROM sqlite_master") == 0) {
            return backlog;  // its server died while making it
        }
        Statement query(database,
                        "SELECT batch, checksum, rows FROM batches WHERE batch > ? ORDER BY batch");
        query.bind(1, after);
        while (query.step()) {
            const std::int64_t batch = query.integer(0);
            const std::string_view rows = query.text(2);
            if (batch == backlog.last_batch + 1 &&
                query.integer(1) == checksum(identity, batch, rows)) {
                backlog.rows += rows;
                backlog.last_batch = batch;
            } else {
                ++backlog.unusable_batches;
            }
        }
    } catch (const StorageDamaged& error) {
        backlog.damage = error.what();
    }
    return backlog;
}

Journal::Journal(const DatabaseFiles& files, const StoreOptions& options, std::int64_t identity)
    : database_(create_journal(files, options.sync)),
      insert_(database_, "INSERT INTO batches VALUES (?, ?, ?)"),
      trim_(database_, "DELETE FROM batches WHERE batch <= ?"),
      identity_(identity),
      trim_bytes_(options.trim_bytes) {}

void Journal::commit(std::int64_t batch, std::string_view rows) {
    insert_.bind(1, batch);
    insert_.bind(2, checksum(identity_, batch, rows));
    insert_.bind_blob(3, rows);
    insert_.step();
    database_.flush_log();
    stretch_bytes_ += rows.size();
    if (stretch_bytes_ >= trim_bytes_) {
        stretch_ends_.push_back(batch);
        stretch_bytes_ = 0;
    }
}

void Journal::trim(std::int64_t batch) {
    std::optional<std::int64_t> last;
    for (int left = 2; left > 0 && !stretch_ends_.empty() && stretch_ends_.front() <= batch;
         --left) {
        last = stretch_ends_.front();
        stretch_ends_.pop_front();
    }
    if (last) {
        trim_.bind(1, *last);
        trim_.step();
    }
}

}  // namespace jxtp
