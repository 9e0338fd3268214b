// Where a batch is committed: one row in a small database beside the main one. It is a file of its
// own because SQLite has one writer a file, and the tables are filled at the same time.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "storage/file_lock.hpp"
#include "storage/options.hpp"
#include "storage/sqlite.hpp"

namespace jxtp {

struct Backlog {
    std::string rows;
    std::int64_t last_batch;
    std::int64_t unusable_batches = 0;
};

class Journal {
public:
    static std::string path_beside(const std::string& database) { return database + "-recent"; }

    // `identity` is the main database's, so that another database's journal is never applied.
    Journal(const std::string& path, Sync sync, std::int64_t identity);

    // The unbroken run of sound batches that follows `after`.
    [[nodiscard]] Backlog read(std::int64_t after);

    void commit(std::int64_t batch, std::string_view rows);

    // Drops the batches up to and including this one.
    void trim(std::int64_t batch);

private:
    [[nodiscard]] std::int64_t checksum(std::int64_t batch, std::string_view rows) const;

    FileLock file_;
    Database database_;
    Statement insert_;
    Statement trim_;
    std::int64_t identity_;
};

}  // namespace jxtp
