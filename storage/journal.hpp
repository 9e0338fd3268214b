// Where a batch is committed: one row in a small database beside the main one. It is a file of its
// own because SQLite has one writer a file, and the tables are filled at the same time.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "storage/database_files.hpp"
#include "storage/options.hpp"

namespace jxtp {

// What an earlier run's journal holds beyond the tables.
struct Backlog {
    std::string rows;  // of the unbroken run of sound batches
    std::int64_t last_batch;
    std::int64_t unusable_batches = 0;
    std::optional<std::string> damage{};  // that kept SQLite from reading on
};

// It changes no file. `identity` is the tables', so that only their own journal continues them.
[[nodiscard]] Backlog read_journal(const DatabaseFiles& files, std::int64_t identity,
                                   std::int64_t after);

class Journal {
public:
    // Makes a new one, in place of any other.
    Journal(const DatabaseFiles& files, const StoreOptions& options, std::int64_t identity);

    void commit(std::int64_t batch, std::string_view rows);

    // Drops some of the batches up to and including this one: more than a commit adds, but never
    // so many that it would be a pause.
    void trim(std::int64_t batch);

private:
    Database database_;
    Statement insert_;
    Statement trim_;
    std::int64_t identity_;
    std::size_t trim_bytes_;
    std::deque<std::int64_t> stretch_ends_;  // each stretch of batches is worth a trim
    std::size_t stretch_bytes_ = 0;
};

}  // namespace jxtp
