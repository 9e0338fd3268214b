// Brings a database of an earlier release to today's schema.
#pragma once

#include "storage/sqlite.hpp"

namespace jxtp {

// In one transaction, and in memory that does not grow with the database. The journal's entries
// have the old shape, so it must have been replayed. Throws StorageError with the cause.
void migrate(Database& database);

}  // namespace jxtp
