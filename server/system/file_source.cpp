#include "server/system/file_source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

std::string last_error() {
    return std::generic_category().message(errno);
}

}  // namespace

FileError::FileError(const std::string& path, std::string_view problem)
    : std::runtime_error(fmt::format(
          "{}: {}", path == standard_input ? "standard input" : printable(path), problem)) {}

bool ByteSource::read(std::string& bytes) {
    if (peeked_.empty()) {
        return produce(bytes);
    }
    bytes += std::exchange(peeked_, {});
    return true;
}

std::string_view ByteSource::peek(std::size_t count) {
    while (peeked_.size() < count && produce(peeked_)) {
    }
    return peeked_;
}

Fingerprint::Fingerprint(std::string path) : path_(std::move(path)) {
    const std::optional<Stamp> stamp = stamp_now();
    if (!stamp) {
        throw FileError(path_, last_error());
    }
    stamp_ = *stamp;
}

std::optional<Fingerprint::Stamp> Fingerprint::stamp_now() const {
    struct stat status{};
    if (stat(path_.c_str(), &status) != 0) {
        return std::nullopt;
    }
    return Stamp{status.st_size, static_cast<std::int64_t>(status.st_ino), status.st_mtim.tv_sec,
                 status.st_mtim.tv_nsec};
}

bool Fingerprint::matches(std::size_t index, std::string_view piece) {
    const std::size_t hash = std::hash<std::string_view>()(piece);
    hashes_.resize(std::max(hashes_.size(), index + 1));
    hashes_[index] = hashes_[index].value_or(hash);
    return hashes_[index] == hash;
}

FileSource::FileSource(std::string path, std::shared_ptr<Fingerprint> fingerprint)
    : path_(std::move(path)),
      fingerprint_(std::move(fingerprint)),
      // A pipe that has taken a known file's place must not keep us waiting.
      descriptor_(
          path_ == standard_input
              ? dup(STDIN_FILENO)
              : open(path_.c_str(), O_RDONLY | O_CLOEXEC | (fingerprint_ ? O_NONBLOCK : 0))) {
    struct stat status{};
    if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) {
        throw FileError(path_, last_error());
    }
    if (S_ISREG(status.st_mode)) {
        size_ = fingerprint_ ? fingerprint_->size() : status.st_size;
    } else if (fingerprint_) {
        close(descriptor_);
        throw FileError(path_, S_ISDIR(status.st_mode) ? "Is a directory" : "it is not a file");
    }
}

FileSource::~FileSource() {
    close(descriptor_);
}

std::size_t FileSource::append(std::string& bytes, std::size_t most) {
    const std::size_t before = bytes.size();
    bytes.resize(before + most);
    ssize_t count = 0;
    do {
        count = ::read(descriptor_, bytes.data() + before, most);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        throw FileError(path_, last_error());
    }
    bytes.resize(before + static_cast<std::size_t>(count));
    position_ += count;
    return static_cast<std::size_t>(count);
}

// No byte of a piece is handed on before all of it has been compared.
bool FileSource::append_verified(std::string& bytes) {
    if (position_ >= size_) {
        return false;
    }
    const std::size_t surplus = static_cast<std::size_t>(position_) % piece_bytes;
    const std::size_t start = static_cast<std::size_t>(position_) - surplus;
    const std::size_t wanted = std::min(piece_bytes, static_cast<std::size_t>(size_) - start);
    position_ = lseek(descriptor_, static_cast<off_t>(start), SEEK_SET);
    std::string piece;
    while (piece.size() < wanted) {
        if (append(piece, wanted - piece.size()) == 0) {
            throw FileError(path_, "it has been cut short since it was first read");
        }
    }
    if (!fingerprint_->matches(start / piece_bytes, piece)) {
        throw FileError(path_, "it has been overwritten since it was first read");
    }
    bytes.append(piece, surplus);
    return true;
}

bool FileSource::produce(std::string& bytes) {
    return fingerprint_ ? append_verified(bytes) : append(bytes, piece_bytes) > 0;
}

std::int64_t FileSource::seek(std::int64_t offset, int whence) {
    forget_peeked();
    // The end is where it was, even if the file has grown.
    const std::int64_t origin = whence == SEEK_END ? size_ : position_;
    std::int64_t target = 0;
    if (__builtin_add_overflow(whence == SEEK_SET ? 0 : origin, offset, &target) ||
        lseek(descriptor_, target, SEEK_SET) < 0) {
        return -1;
    }
    return position_ = target;
}

bool FileSource::is_ready() const {
    pollfd wanted{descriptor_, POLLIN, 0};
    return size_ > 0 || poll(&wanted, 1, 0) != 0;
}

std::optional<double> FileSource::progress() const {
    return size_ > 0 ? std::optional(std::min(
                           1.0, static_cast<double>(position_) / static_cast<double>(size_)))
                     : std::nullopt;
}

bool FileSource::is_rotated() const {
    struct stat opened{};
    struct stat named{};
    return path_ != standard_input && fstat(descriptor_, &opened) == 0 && S_ISREG(opened.st_mode) &&
           stat(path_.c_str(), &named) == 0 &&
           (named.st_ino != opened.st_ino || named.st_size < position_);
}

ScratchFile::ScratchFile() {
    std::error_code error;
    folder_ = std::filesystem::temp_directory_path(error);
    folder_ = error ? "/tmp" : folder_;
    std::string name = folder_ + "/jxtp-XXXXXX";
    descriptor_ = mkostemp(name.data(), O_CLOEXEC);
    if (descriptor_ < 0) {
        fail();
    }
    unlink(name.c_str());
}

ScratchFile::~ScratchFile() {
    close(descriptor_);
}

void ScratchFile::fail() const {
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(),
                            fmt::format("cannot keep a copy in {} (TMPDIR)", printable(folder_)));
}

void ScratchFile::write(std::size_t offset, std::string_view bytes) {
    const std::size_t end = offset + bytes.size();
    while (!bytes.empty()) {
        const ssize_t count =
            pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(end - bytes.size()));
        if (count < 0 && errno != EINTR) {
            fail();
        }
        bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
    size_ = std::max(size_, end);
}

std::string ScratchFile::read(std::size_t offset, std::size_t count) const {
    std::string bytes(count, '\0');
    if (std::cmp_not_equal(pread(descriptor_, bytes.data(), count, static_cast<off_t>(offset)),
                           count)) {
        fail();
    }
    return bytes;
}

}  // namespace jxtp
