#include "storage/journal.hpp"

#include <fmt/core.h>

#include <array>
#include <numeric>

#include "matching/values/hash.hpp"

namespace jxtp {
namespace {

Database open(const std::string& path, Sync sync) {
    Database database(path, LogWrites::gathered);
    // Nobody else reads this file, so a commit takes no locks. Sync::normal promises nothing about
    // this file after a power cut: the checksums catch torn rows, and the tables stand without it.
    database.execute(fmt::format(
        "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = {};"
        "PRAGMA secure_delete = OFF; PRAGMA cache_size = -16384; PRAGMA wal_autocheckpoint = 8192;"
        "CREATE TABLE IF NOT EXISTS batches ("
        "    batch INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, rows BLOB NOT NULL)",
        sync == Sync::full ? "FULL" : "OFF"));
    return database;
}

}  // namespace

Journal::Journal(const std::string& path, Sync sync, std::int64_t identity)
    : file_(path),
      database_(open(path, sync)),
      insert_(database_, "INSERT INTO batches VALUES (?, ?, ?)"),
      trim_(database_, "DELETE FROM batches WHERE batch <= ?"),
      identity_(identity) {
    file_.make_private();
}

Backlog Journal::read(std::int64_t after) {
    Backlog backlog{{}, after};
    Statement query(database_,
                    "SELECT batch, checksum, rows FROM batches WHERE batch > ? ORDER BY batch");
    query.bind(1, after);
    while (query.step()) {
        const std::int64_t batch = query.integer(0);
        const std::string_view rows = query.text(2);
        if (batch == backlog.last_batch + 1 && query.integer(1) == checksum(batch, rows)) {
            backlog.rows += rows;
            backlog.last_batch = batch;
        } else {
            ++backlog.unusable_batches;
        }
    }
    return backlog;
}

void Journal::commit(std::int64_t batch, std::string_view rows) {
    insert_.bind(1, batch);
    insert_.bind(2, checksum(batch, rows));
    insert_.bind_blob(3, rows);
    insert_.step();
    database_.flush_log();
}

void Journal::trim(std::int64_t batch) {
    trim_.bind(1, batch);
    trim_.step();
}

std::int64_t Journal::checksum(std::int64_t batch, std::string_view rows) const {
    const std::uint64_t seed =
        mix(static_cast<std::uint64_t>(identity_), static_cast<std::uint64_t>(batch));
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

}  // namespace jxtp
