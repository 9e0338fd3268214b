// Refills a venue from the tables at start-up. It reads open state alone, never history.
#pragma once

#include "matching/venue.hpp"
#include "storage/sqlite.hpp"

namespace jxtp {

// The venue must have its instruments and accounts. Throws StorageError if an open order or
// position does not fit them. Returns the time of the last stored change.
Timestamp recover(Database& database, Venue& venue);

}  // namespace jxtp
