#include "storage/database_files.hpp"

#include "storage/gathering_vfs.hpp"
#include "storage/options.hpp"

namespace jxtp {

DatabaseFiles::DatabaseFiles(const std::string& path, std::string vfs)
    : vfs_(std::move(vfs)), path_(path) {
    if (vfs_.empty() && !is_in_memory()) {
        path_ = lock_.emplace(path).path();
    }
}

bool DatabaseFiles::is_in_memory() const {
    return path_ == in_memory;
}

bool DatabaseFiles::has_log() const {
    return !is_in_memory() && file_exists(path_ + "-wal", vfs_);
}

bool DatabaseFiles::has_journal() const {
    return !is_in_memory() && file_exists(journal_path(), vfs_);
}

Database DatabaseFiles::open_tables() const {
    return Database(path_, vfs_, lock_ ? IfAbsent::refuse : IfAbsent::create);
}

Database DatabaseFiles::open_journal() const {
    if (!lock_) {
        return Database(journal_path(), vfs_, IfAbsent::create);
    }
    FileLock(journal_path()).make_private();  // SQLite would create it for all to read
    return Database(journal_path(), gathering_vfs());
}

// The journal itself goes first: without its log it might look damaged.
void DatabaseFiles::remove_journal() const {
    for (const char* ending : {"", "-wal", "-shm", "-journal"}) {
        remove_file(journal_path() + ending, vfs_);
    }
}

void DatabaseFiles::make_private() const {
    if (lock_) {
        lock_->make_private();
    }
}

void DatabaseFiles::show_behind(bool is_behind) const {
    if (lock_) {
        lock_->show_behind(is_behind);
    }
}

}  // namespace jxtp
