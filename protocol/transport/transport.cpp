#include "protocol/transport/transport.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "protocol/fix/json.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/gpb/codec.hpp"

namespace jxtp::fix {
namespace {

using Text = std::string_view;

}  // namespace

void Transport::feed(std::string_view bytes) {
    if (framing_ == Framing::unknown && !bytes.empty()) {
        // No text starts with the zero that any length below 16 MiB does.
        framing_ = bytes.front() == '\0' ? Framing::sofh : Framing::plain;
    }
    if (is_plain()) {
        framer_.feed(bytes);
    } else if (!is_lost_) {
        buffer_.erase(0, std::exchange(start_, 0));
        buffer_ += bytes;
    }
}

std::string_view Transport::unread() const {
    return is_plain() ? framer_.unread() : Text(buffer_).substr(start_);
}

std::optional<Frame> Transport::next() {
    if (is_plain()) {
        std::optional<Frame> frame = framer_.next();
        raw_ = frame ? frame->text : Text();
        return frame;
    }
    if (framing_ == Framing::sofh) {
        return next_framed();
    }
    raw_ = unread();
    start_ = buffer_.size();
    encoding_ = Encoding::json;
    if (raw_.size() > max_bytes_) {
        return too_long(undecodable({}).text, max_bytes_);
    }
    return raw_.empty() ? std::nullopt
                        : std::optional(decode(
                              raw_.starts_with("8=") ? Encoding::tag_value : Encoding::json, raw_));
}

std::optional<Frame> Transport::next_framed() {
    const Text rest = unread();
    if (rest.size() < sofh_bytes) {
        return std::nullopt;
    }
    const std::size_t length = read_big_endian(rest.substr(0, 4));
    is_lost_ = length < sofh_bytes || length > sofh_bytes + max_bytes_;
    if (!is_lost_ && rest.size() < length) {
        return std::nullopt;
    }
    raw_ = is_lost_ ? rest : rest.substr(0, length);
    start_ += raw_.size();
    if (is_lost_) {
        return undecodable(fmt::format(
            "its framing header gives the length {}; that is big-endian, counts the header's 6 "
            "bytes, and may be up to {}",
            length, sofh_bytes + max_bytes_));
    }
    const std::uint32_t type = read_big_endian(rest.substr(4, 2));
    const auto* known = std::ranges::find(sofh_encoding_types, type);
    if (known == sofh_encoding_types.end()) {
        return undecodable(fmt::format(
            "its encoding type is {:#06x}; it must be 0xf000 for tag=value, 0xf500 for JSON or "
            "0x4700 for Protocol Buffers",
            type));
    }
    const auto encoding = static_cast<Encoding>(known - sofh_encoding_types.begin());
    encoding_ = encoding_.value_or(encoding);
    return decode(encoding, raw_.substr(sofh_bytes));
}

Frame Transport::undecodable(std::string problem) {
    text_ = fmt::format("({} bytes, not kept since they may hold a password)", raw_.size());
    return {text_, std::move(problem), false};
}

Frame Transport::decode(Encoding encoding, std::string_view payload) {
    if (encoding == Encoding::tag_value) {
        framer_ = Framer(max_bytes_);
        framer_.feed(payload);
        const std::optional<Frame> frame = framer_.next();
        return frame && trimmed(framer_.unread()).empty()
                   ? *frame
                   : Frame{payload, "its frame must hold one whole message, no more and no less",
                           false};
    }
    if (encoding == Encoding::json) {
        json_ = json_ ? std::move(json_) : std::make_unique<JsonParser>(max_depth_);
        json_->restart();
        const JsonParser::Progress progress = json_->feed(payload);
        if (progress.state == JsonParser::State::too_deep) {
            return undecodable(
                fmt::format("its nesting is deeper than the limit of {}", max_depth_));
        }
        if (progress.state != JsonParser::State::complete || progress.consumed != payload.size()) {
            return undecodable(
                fmt::format("it is not one JSON object; byte {} is the first that is wrong",
                            progress.consumed + 1));
        }
    }
    const Result<Tree> tree = encoding == Encoding::json ? read_json(json_->root(), vocabulary())
                                                         : gpb::read_message(payload);
    Result<std::string> text = tree ? tag_value_of(*tree, vocabulary()) : tree.refusal();
    if (!text) {
        return undecodable(text.refusal().reason);
    }
    text_ = std::move(*text);
    return {text_};
}

void Transport::append(std::string& out, std::string_view message) {
    if (is_plain()) {
        out += message;
        return;
    }
    std::string payload;
    if (encoding() == Encoding::tag_value) {
        payload = message;
    } else {
        Message parsed;
        static_cast<void>(parse(message, vocabulary().dictionary(), parsed));
        const Tree tree = tree_of(parsed, vocabulary());
        encoding() == Encoding::json ? append_json(payload, tree, vocabulary())
                                     : gpb::append_message(payload, tree);
    }
    if (framing_ == Framing::sofh) {
        append_sofh(out, encoding(), payload);
    } else {
        (out += payload) += '\n';
    }
}

}  // namespace jxtp::fix
