#include "storage/backup.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "storage/opening.hpp"

namespace jxtp {
namespace {

namespace fs = std::filesystem;

void refuse_existing(const std::string& path) {
    for (const std::string& each : {path, path + "-wal", DatabaseFiles::journal_beside(path)}) {
        if (std::error_code ignored; fs::exists(fs::symlink_status(each, ignored))) {
            throw StorageError(fmt::format("{} exists already; name a new file", each));
        }
    }
}

void sync_folder_of(const std::string& path) {
    const int folder = ::open(fs::absolute(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        ::fsync(folder);
        ::close(folder);
    }
}

}  // namespace

std::string draft_of(const std::string& path) {
    return fmt::format("{}.{}.tmp", path, getpid());
}

void write_backup(Database& source, const std::string& path) {
    const std::string draft = draft_of(path);
    std::error_code error;
    try {
        refuse_existing(path);
        {
            const FileLock file(draft);
            Database copy(file.path());
            copy.execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = FULL");
            source.copy_into(copy);
            check_pages(copy);
        }
        fs::rename(draft, path, error);
        if (error) {
            throw StorageError(error.message());
        }
        sync_folder_of(path);
    } catch (const StorageError& cause) {
        fs::remove(draft, error);
        throw StorageError(fmt::format("cannot back up to {}: {}", path, cause.what()));
    }
}

}  // namespace jxtp
