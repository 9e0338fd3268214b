#include "server/system/streams.hpp"

#include <fmt/core.h>

#include <utility>

namespace jxtp {
namespace {

constexpr std::size_t max_line_bytes = std::size_t{1} << 20U;
constexpr std::size_t mark_bytes = 4;
constexpr std::size_t max_layers = 4;

}  // namespace

bool ByteStream::read(std::string& bytes) {
    while (!has_begun_) {
        if (innermost().peek(1).empty()) {
            return false;
        }
        std::optional<Unpacked> layer = unpack(innermost(), file_);
        has_begun_ = !layer;
        if (layer && layers_.size() == max_layers) {
            throw FileError(path(), "it is packed over and over; unpack it first");
        }
        if (layer) {
            layers_.push_back(std::move(*layer));
        }
    }
    return innermost().read(bytes);
}

std::string ByteStream::packing() const {
    std::string text;
    for (const Unpacked& layer : layers_) {
        text.insert(0, " in " + layer.packing);
    }
    return text;
}

bool TextStream::read(std::string& text) {
    if (!encoding_.empty() && !converter_) {
        return bytes_.read(text);
    }
    if (!bytes_.read(raw_)) {
        return false;
    }
    if (encoding_.empty()) {
        // A gzip member may end within the mark.
        while (raw_.size() < mark_bytes && bytes_.read(raw_)) {
        }
        const FileEncoding encoding = encoding_of(raw_);
        encoding_ = encoding.name;
        raw_.erase(0, encoding.mark.size());
        if (encoding_ == "UTF-8") {
            text += std::exchange(raw_, {});
            return true;
        }
        converter_.emplace(encoding.name);
    }
    if (!converter_ || !converter_->convert(raw_, text)) {
        throw FileError(
            bytes_.path(),
            fmt::format("it starts as {}, but does not stay so; save it as UTF-8", encoding_));
    }
    return true;
}

// Makes every line end one LF.
bool LineReader::refill() {
    buffer_.erase(0, std::exchange(start_, 0));
    const std::size_t before = buffer_.size();
    if (before > max_line_bytes) {
        throw FileError(
            text_.bytes().path(),
            fmt::format("line {} is over 1 MiB long, so this is no table", number_ + 1));
    }
    if (!text_.read(buffer_)) {
        return false;
    }
    std::size_t kept = follows_return_ ? before : buffer_.find('\r', before);
    if (kept == std::string::npos) {
        return true;
    }
    for (const char byte : std::string_view(buffer_).substr(kept)) {
        if (!std::exchange(follows_return_, byte == '\r') || byte != '\n') {
            buffer_[kept++] = byte == '\r' ? '\n' : byte;
        }
    }
    buffer_.resize(kept);
    return true;
}

std::optional<std::string_view> LineReader::next() {
    std::size_t end = buffer_.find('\n', start_);
    while (end == std::string::npos && refill()) {
        end = buffer_.find('\n', start_);
    }
    if (end == std::string::npos && start_ >= buffer_.size()) {
        return std::nullopt;
    }
    const std::string_view line = std::string_view(buffer_).substr(start_, end - start_);
    start_ += line.size() + (end == std::string::npos ? 0 : 1);
    ++number_;
    return line;
}

}  // namespace jxtp
