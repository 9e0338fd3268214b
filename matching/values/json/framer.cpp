#include "matching/values/json/framer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

std::string describe(char byte) {
    const auto code = static_cast<unsigned char>(byte);
    if (byte == '\n' || byte == '\r') {
        return "end of line";
    }
    if (code >= 0x20 && code < 0x7F) {
        return fmt::format("'{}'", byte);
    }
    return fmt::format("byte 0x{:02X}", code);
}

// The parser reads a whole UTF-8 sequence before it judges it, so look a little way back.
bool ends_in_foreign_bytes(std::string_view text) {
    const std::string_view tail = text.substr(text.size() - std::min<std::size_t>(text.size(), 4));
    return std::ranges::any_of(tail, [](char byte) { return (byte & 0x80) != 0 || byte == 0; });
}

// GET, POST and PUT, and 8=FIX.
std::string_view port_advice(char first) {
    if (first == 'G' || first == 'P') {
        return ". HTTP has another port, by default 7780";
    }
    return first == '8' ? ". FIX has another port, by default 9878" : "";
}

}  // namespace

void Framer::feed(std::string_view bytes) {
    buffer_.erase(0, start_);
    start_ = 0;
    buffer_ += bytes;
}

void Framer::feed_frame(std::string_view bytes) {
    buffer_ = bytes;
    start_ = 0;
    state_ = State::between;
    ended_ = true;
}

std::optional<Result<Frame>> Framer::next() {
    if (state_ == State::skipping && !skip_to_next_object()) {
        return std::nullopt;
    }
    if (state_ == State::between) {
        if (!skip_separators()) {
            return std::nullopt;
        }
        if (const char first = unread().front(); first != '{') {
            return give_up_at(0,
                              {Code::not_json, fmt::format("the message starts with {}; it must "
                                                           "be a JSON object, starting with '{{'{}",
                                                           describe(first), port_advice(first))});
        }
        parser_.restart();
        parsed_ = 0;
        state_ = State::inside;
    }
    return continue_object();
}

bool Framer::skip_to_next_object() {
    const std::size_t found = buffer_.find("\n{", start_);
    if (found == std::string::npos) {
        // Keep a last line feed: its '{' may be the next byte to come.
        start_ = std::max(start_, buffer_.size() - (buffer_.ends_with('\n') ? 1 : 0));
        return false;
    }
    start_ = found + 1;
    state_ = State::between;
    return true;
}

// Returns whether a message's first byte is at hand.
bool Framer::skip_separators() {
    while (true) {
        start_ = std::min(buffer_.find_first_not_of(" \t\r\n", start_), buffer_.size());
        const std::string_view rest = unread();
        if (!rest.starts_with(byte_order_mark)) {
            return !rest.empty() && (ended_ || !byte_order_mark.starts_with(rest));
        }
        start_ += byte_order_mark.size();
    }
}

std::optional<Result<Frame>> Framer::continue_object() {
    const std::string_view message = unread().substr(0, max_bytes_);
    if (parsed_ < message.size()) {
        const JsonParser::Progress progress = parser_.feed(message.substr(parsed_));
        parsed_ += progress.consumed;
        if (progress.state == JsonParser::State::complete) {
            start_ += parsed_;
            state_ = State::between;
            return Frame{parser_.root(), trimmed(message.substr(0, parsed_))};
        }
        if (progress.state != JsonParser::State::incomplete) {
            return diagnose(message);
        }
    }
    if (message.size() == max_bytes_) {
        return give_up_at(
            max_bytes_ - 1,
            {Code::message_limit,
             fmt::format("the message is longer than the limit of {} bytes", max_bytes_)});
    }
    if (ended_) {
        return give_up_at(
            message.size(),
            {Code::not_json, fmt::format("the input ends after {} bytes of a message, "
                                         "before its closing '}}'",
                                         message.size())});
    }
    return std::nullopt;
}

// Where the parser stops depends on how much it was given at once. Byte by byte, it does not, but
// that is slow, so only the piece with the error is read in that way.
Refusal Framer::diagnose(std::string_view message) {
    constexpr std::size_t piece = 1024;
    std::size_t at = 0;
    parser_.restart();
    while (at + piece < message.size() &&
           parser_.feed(message.substr(at, piece)).state == JsonParser::State::incomplete) {
        at += piece;
    }
    at -= std::min(at, piece);  // a token may have begun in the one before
    parser_.restart();
    JsonParser::State state = parser_.feed(message.substr(0, at + 1)).state;
    while (state == JsonParser::State::incomplete && at + 1 < message.size()) {
        state = parser_.feed(message.substr(++at, 1)).state;
    }

    const std::string_view before = message.substr(0, at);
    const std::size_t line_feed = before.rfind('\n');
    const bool on_first_line = line_feed == std::string_view::npos;
    const std::string place =
        fmt::format("line {}, column {} of the message", std::ranges::count(before, '\n') + 1,
                    character_count(on_first_line ? before : before.substr(line_feed + 1)) + 1);

    // The line at fault may itself be the next message, if the broken one began above it.
    const std::size_t resume = on_first_line ? at : line_feed;
    if (state == JsonParser::State::too_deep) {
        return give_up_at(resume, {Code::message_limit,
                                   fmt::format("the nesting at {} is deeper than the limit of {}",
                                               place, max_depth_)});
    }
    const std::string_view hint =
        ends_in_foreign_bytes(message.substr(0, at + 1)) ? "; text must be UTF-8" : "";
    return give_up_at(resume, {Code::not_json, fmt::format("invalid JSON: unexpected {} at {}{}",
                                                           describe(message[at]), place, hint)});
}

Refusal Framer::give_up_at(std::size_t offset, Refusal refusal) {
    const std::string_view message = unread().substr(0, max_bytes_);
    broken_text_ = trimmed(message.substr(0, message.find('\n', offset)));
    start_ += offset;
    state_ = State::skipping;
    return refusal;
}

}  // namespace jxtp
