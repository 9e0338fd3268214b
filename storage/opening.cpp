#include "storage/opening.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/hash.hpp"
#include "storage/table_filler.hpp"

namespace jxtp {
namespace {

// A start must not cost more as history grows, so a larger file is only sampled.
constexpr std::int64_t max_fully_checked_bytes = std::int64_t{4} << 20U;

void read_ends_of_tables(Database& database, std::int64_t version) {
    for (std::size_t table = 0; table < table_count; ++table) {
        const TableLayout& layout = layout_of(static_cast<Table>(table));
        if (!layout.versions.include(version)) {
            continue;
        }
        for (const std::string_view end : {"ASC", "DESC"}) {
            Statement(database,
                      fmt::format("SELECT * FROM {} ORDER BY rowid {} LIMIT 1", layout.name, end))
                .step();
        }
    }
}

[[noreturn]] void refuse_journal(const DatabaseFiles& files, std::string_view cause) {
    throw StorageError(
        fmt::format("its journal {} cannot be used ({}); without that file the server starts from "
                    "what the tables hold",
                    files.journal_path(), cause));
}

// Whether the journal may hold commits that were promised to survive a power cut. Version 1 does
// not say.
bool is_journal_firm(Database& database) {
    return version_of(database) < 2 ||
           database.integer("SELECT journal_is_synced FROM exchange") != 0;
}

}  // namespace

void check_pages(Database& database) {
    Statement check(database, "PRAGMA quick_check(1)");
    if (check.step() && check.text(0) != "ok") {
        const std::string_view found = check.text(0);
        throw StorageError(fmt::format("it is damaged: {}", found.substr(found.rfind('\n') + 1)));
    }
}

void check_database(Database& database) {
    if (database.integer("PRAGMA application_id") != application_id) {
        throw StorageError("it belongs to another program; name another file with --data");
    }
    const std::int64_t version = version_of(database);
    if (version < 1 || version > schema_version) {
        throw StorageError(fmt::format("it has schema version {}, and this jxtp reads version {}{}",
                                       version, schema_version,
                                       version > schema_version ? "; use a newer jxtp" : ""));
    }
    if (database.integer("PRAGMA page_count") * database.integer("PRAGMA page_size") <=
        max_fully_checked_bytes) {
        check_pages(database);
    } else {
        read_ends_of_tables(database, version);
    }
}

void prepare_database(Database& database, const DatabaseFiles& files, Sync sync, Timestamp now) {
    const bool is_new = database.integer("SELECT count(*) FROM sqlite_master") == 0 &&
                        database.integer("PRAGMA application_id") == 0 && version_of(database) == 0;
    if (!is_new) {
        check_database(database);
    }
    files.make_private();
    // With less than EXTRA, a power cut could bring back the rollback journal of this step.
    database.execute(
        "PRAGMA page_size = 16384; PRAGMA synchronous = EXTRA; PRAGMA journal_mode = WAL");
    // The cache holds a whole pass of the table filler, so that no page is written twice in one.
    database.execute(
        fmt::format("PRAGMA synchronous = {}; PRAGMA secure_delete = OFF;"
                    "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -32768;"
                    "PRAGMA wal_autocheckpoint = 2048; PRAGMA journal_size_limit = 67108864",
                    sync == Sync::full ? "FULL" : "NORMAL"));

    // Taken for an old database too: a lock held by another program should stop the start.
    Transaction transaction(database);
    if (is_new) {
        create_tables(database, now);
    }
    transaction.commit();
}

std::optional<std::string> replay(Database& database, const DatabaseFiles& files) {
    if (!files.has_journal()) {
        return std::nullopt;
    }
    const std::int64_t identity = database.integer("SELECT identity FROM exchange");
    const std::int64_t written = database.integer("SELECT batch FROM exchange");
    Backlog backlog{{}, written};
    try {
        backlog = read_journal(files, identity, written);
    } catch (const StorageError& error) {
        refuse_journal(files, error.what());
    }
    if (backlog.damage && is_journal_firm(database)) {
        refuse_journal(files, *backlog.damage);
    }
    if (backlog.last_batch > written) {
        TableFiller(database).fill(backlog.rows, backlog.last_batch);
    }
    database.sync_log();
    if (backlog.damage) {
        return fmt::format(
            "dropped the rest of {}, which cannot be read ({}); after a power cut the last "
            "commits may be lost, unless the server runs with --sync full",
            files.journal_path(), *backlog.damage);
    }
    if (backlog.unusable_batches > 0) {
        return fmt::format("dropped {} batches of {} that do not continue this database",
                           backlog.unusable_batches, files.journal_path());
    }
    return std::nullopt;
}

std::optional<std::string> note_seed(Database& database, std::uint64_t seed) {
    database.execute(fmt::format("UPDATE exchange SET seed = {} WHERE seed IS NULL",
                                 static_cast<std::int64_t>(seed)));
    const auto first = static_cast<std::uint64_t>(database.integer("SELECT seed FROM exchange"));
    if (first == seed) {
        return std::nullopt;
    }
    return fmt::format(
        "the database was begun with seed {0}, and is opened with seed {1}, so its simulated "
        "markets will jump to other prices; --seed {0} continues them",
        first, seed);
}

// Each step is on the disk before the next. No row of an earlier journal, which a power cut may
// bring back, fits the new identity; and a half-made journal is not yet one that must be sound.
std::unique_ptr<Journal> start_journal(Database& database, const DatabaseFiles& files,
                                       const StoreOptions& options) {
    const auto earlier = [&](const std::string& column) {
        return static_cast<std::uint64_t>(database.integer("SELECT " + column + " FROM exchange"));
    };
    const auto identity = static_cast<std::int64_t>(
        mix(mix(earlier("identity"), earlier("opened_ns")), options.entropy));
    database.execute(
        fmt::format("UPDATE exchange SET identity = {}, journal_is_synced = 0", identity));
    database.sync_log();
    std::unique_ptr<Journal> journal;
    try {
        journal = std::make_unique<Journal>(files, options, identity);
    } catch (const StorageError& error) {
        refuse_journal(files, error.what());
    }
    if (options.sync == Sync::full) {
        database.execute("UPDATE exchange SET journal_is_synced = 1");
    }
    return journal;
}

}  // namespace jxtp
