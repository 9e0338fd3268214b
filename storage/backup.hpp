// Copies a database to a new file, which appears checked and whole or not at all.
#pragma once

#include <string>

#include "storage/sqlite.hpp"

namespace jxtp {

// Where this process writes a file until it is whole.
[[nodiscard]] std::string draft_of(const std::string& path);

// Throws StorageError.
void write_backup(Database& source, const std::string& path);

}  // namespace jxtp
