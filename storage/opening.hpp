// The steps from a file to tables that can be used: check them, complete them from the journal,
// and start a new journal. Each throws StorageError with the cause.
#pragma once

#include <memory>
#include <optional>

#include "storage/journal.hpp"
#include "storage/schema.hpp"

namespace jxtp {

// Only reads. Refuses a database that is another program's, a later release's, or damaged.
void check_database(Database& database);

// Reads every page.
void check_pages(Database& database);

// Checks an old database, or creates the tables in an empty one.
void prepare_database(Database& database, const DatabaseFiles& files, Sync sync, Timestamp now);

// Brings the tables up to what a crash left in the journal, and syncs them, so that the journal
// may go. Returns what had to be passed over.
std::optional<std::string> replay(Database& database, const DatabaseFiles& files);

// Notes the seed if the database has none. Returns a warning if it has another.
std::optional<std::string> note_seed(Database& database, std::uint64_t seed);

// Replaces a journal that has been replayed.
[[nodiscard]] std::unique_ptr<Journal> start_journal(Database& database, const DatabaseFiles& files,
                                                     const StoreOptions& options);

}  // namespace jxtp
