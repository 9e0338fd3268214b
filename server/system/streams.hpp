// Reads a file of any length, a piece at a time, however it is packed and encoded.
#pragma once

#include "matching/values/encoding.hpp"
#include "server/system/unpack.hpp"

namespace jxtp {

// A file's bytes, unpacked. All of these throw FileError.
class ByteStream {
public:
    explicit ByteStream(std::string path, std::shared_ptr<Fingerprint> fingerprint = nullptr)
        : file_(std::move(path), std::move(fingerprint)) {}

    // Appends what there is, or waits for a pipe to have some. Returns false at the end, after
    // which a file that grows may have more.
    bool read(std::string& bytes);

    [[nodiscard]] bool is_ready() const { return !layers_.empty() || file_.is_ready(); }
    [[nodiscard]] std::optional<double> progress() const { return file_.progress(); }
    [[nodiscard]] bool is_rotated() const { return file_.is_rotated(); }
    [[nodiscard]] const std::string& path() const { return file_.path(); }

    // Such as " in gzip", once something has been read.
    [[nodiscard]] std::string packing() const;

private:
    ByteSource& innermost() { return layers_.empty() ? file_ : *layers_.back().source; }

    FileSource file_;
    std::vector<Unpacked> layers_;
    bool has_begun_ = false;
};

// The same without a byte-order mark, and as UTF-8 if it is UTF-16 or UTF-32.
class TextStream {
public:
    explicit TextStream(std::string path, std::shared_ptr<Fingerprint> fingerprint = nullptr)
        : bytes_(std::move(path), std::move(fingerprint)) {}

    bool read(std::string& text);

    [[nodiscard]] const ByteStream& bytes() const { return bytes_; }
    [[nodiscard]] std::string_view encoding() const { return encoding_; }

private:
    ByteStream bytes_;
    std::string raw_;
    std::string_view encoding_;
    std::optional<Utf8Converter> converter_;
};

// Lines, whether they end with LF, CRLF or CR.
class LineReader {
public:
    explicit LineReader(std::string path, std::shared_ptr<Fingerprint> fingerprint = nullptr)
        : text_(std::move(path), std::move(fingerprint)) {}

    // It holds until the next call.
    std::optional<std::string_view> next();

    // Of the line that next() has given, from 1.
    [[nodiscard]] std::int64_t number() const { return number_; }
    [[nodiscard]] const TextStream& stream() const { return text_; }

private:
    bool refill();

    TextStream text_;
    std::string buffer_;
    std::size_t start_ = 0;
    std::int64_t number_ = 0;
    bool follows_return_ = false;
};

}  // namespace jxtp
