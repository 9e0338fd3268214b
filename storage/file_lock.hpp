// Keeps a second server away from a database, while leaving it open to SQL readers.
#pragma once

#include <string>

namespace jxtp {

// Closing any descriptor of a file drops the locks that SQLite holds on it, so this must outlive
// every connection to the file.
class FileLock {
public:
    // Creates the file, for its owner's eyes alone, if there is none.
    explicit FileLock(const std::string& path);
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;
    ~FileLock();

    // Absolute and free of links, so that companion files are found under any spelling.
    [[nodiscard]] const std::string& path() const { return path_; }

private:
    int descriptor_;
    std::string path_;
};

}  // namespace jxtp
