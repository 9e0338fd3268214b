// A database's files: on the real file system, in a VFS that stands in for it, or in memory.
#pragma once

#include <optional>
#include <string>

#include "storage/file_lock.hpp"
#include "storage/sqlite.hpp"

namespace jxtp {

// It holds the server's lock, so it must outlive every connection that it opens.
class DatabaseFiles {
public:
    explicit DatabaseFiles(const std::string& path, std::string vfs = {});

    [[nodiscard]] static std::string journal_beside(const std::string& path) {
        return path + "-recent";
    }

    [[nodiscard]] bool is_in_memory() const;
    [[nodiscard]] std::string journal_path() const { return journal_beside(path_); }
    [[nodiscard]] bool has_log() const;
    [[nodiscard]] bool has_journal() const;

    // Each creates its file if there is none.
    [[nodiscard]] Database open_tables() const;
    [[nodiscard]] Database open_journal() const;

    // With SQLite's logs of it.
    void remove_journal() const;

    // See FileLock.
    void make_private() const;
    void show_behind(bool is_behind) const;

private:
    std::string vfs_;
    std::optional<FileLock> lock_;  // on the real file system alone
    std::string path_;
};

}  // namespace jxtp
