#include "storage/file_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "storage/sqlite.hpp"

namespace jxtp {

FileLock::FileLock(const std::string& path)
    : descriptor_(::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR)) {
    if (descriptor_ < 0) {
        throw StorageError(errno == ENOENT ? "its folder does not exist"
                                           : std::generic_category().message(errno));
    }
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
        const int error = errno;
        ::close(descriptor_);
        throw StorageError(error == EWOULDBLOCK
                               ? "it is locked by another jxtp server; stop that one, or name "
                                 "another file with --data"
                               : std::generic_category().message(error));
    }
    path_ = std::filesystem::canonical(path);
}

FileLock::~FileLock() {
    ::close(descriptor_);
}

}  // namespace jxtp
