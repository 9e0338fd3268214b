// The bytes of a file as they lie on the disk, and the promise that they stay the same.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace jxtp {

// Its text names the file and the cause.
class FileError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    FileError(const std::string& path, std::string_view problem);
};

constexpr std::string_view standard_input = "-";
constexpr std::size_t piece_bytes = std::size_t{64} * 1024;

// A file, or what is packed in another source. Reading throws FileError.
class ByteSource {
public:
    ByteSource() = default;
    ByteSource(const ByteSource&) = delete;
    ByteSource& operator=(const ByteSource&) = delete;
    virtual ~ByteSource() = default;

    // Appends what there is, or waits for a pipe to have some. Returns false at the end.
    bool read(std::string& bytes);

    // What read() will give next: at least so many bytes, unless the source ends first.
    std::string_view peek(std::size_t count);

protected:
    void forget_peeked() { peeked_.clear(); }

private:
    virtual bool produce(std::string& bytes) = 0;

    std::string peeked_;
};

// What a file held when it was first read. Sources that share one give those bytes, or throw.
class Fingerprint {
public:
    // Throws FileError.
    explicit Fingerprint(std::string path);

    [[nodiscard]] std::int64_t size() const { return stamp_[0]; }

    // Remembers a piece that it has not seen before.
    [[nodiscard]] bool matches(std::size_t index, std::string_view piece);

    // Whether the file has since been written, replaced or removed, read or not.
    [[nodiscard]] bool is_outdated() const { return stamp_now() != stamp_; }

private:
    using Stamp = std::array<std::int64_t, 4>;  // size, inode, and the time of the last write

    [[nodiscard]] std::optional<Stamp> stamp_now() const;

    std::string path_;
    Stamp stamp_{};
    std::vector<std::optional<std::size_t>> hashes_;
};

class FileSource final : public ByteSource {
public:
    explicit FileSource(std::string path, std::shared_ptr<Fingerprint> fingerprint = nullptr);
    ~FileSource() override;

    // As lseek() does. Requires a size.
    std::int64_t seek(std::int64_t offset, int whence);

    // Whether read() would return at once.
    [[nodiscard]] bool is_ready() const;

    // From 0 to 1; nothing for a pipe.
    [[nodiscard]] std::optional<double> progress() const;

    // Whether the file has been cut back or replaced since it was opened.
    [[nodiscard]] bool is_rotated() const;

    [[nodiscard]] const std::string& path() const { return path_; }
    [[nodiscard]] bool has_size() const { return size_ > 0; }

private:
    bool produce(std::string& bytes) override;
    std::size_t append(std::string& bytes, std::size_t most);
    bool append_verified(std::string& bytes);

    std::string path_;
    std::shared_ptr<Fingerprint> fingerprint_;
    int descriptor_;
    std::int64_t size_ = 0;
    std::int64_t position_ = 0;
};

// Holds what is too much for memory, in TMPDIR and without a name. It throws std::system_error.
class ScratchFile {
public:
    ScratchFile();
    ScratchFile(const ScratchFile&) = delete;
    ScratchFile& operator=(const ScratchFile&) = delete;
    ~ScratchFile();

    void append(std::string_view bytes) { write(size_, bytes); }
    void write(std::size_t offset, std::string_view bytes);
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::string read(std::size_t offset, std::size_t count) const;

    // By which this process can open it.
    [[nodiscard]] std::string path() const { return "/dev/fd/" + std::to_string(descriptor_); }

private:
    [[noreturn]] void fail() const;

    std::string folder_;
    int descriptor_ = -1;
    std::size_t size_ = 0;
};

}  // namespace jxtp
