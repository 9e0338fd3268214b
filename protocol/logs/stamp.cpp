#include "protocol/logs/stamp.hpp"

#include <fmt/format.h>

#include "matching/values/calendar.hpp"
#include "matching/values/json/parser.hpp"
#include "matching/values/json/writer.hpp"
#include "protocol/fix/showing.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

bool is_sealed_fix(Text text) {
    constexpr Text seal = "\00110=000\001";
    return text.starts_with("8=FIX") && text.size() > seal.size() && text.ends_with(fix::soh) &&
           text.substr(text.size() - seal.size()).starts_with(seal.substr(0, 4));
}

// A client's has been masked already, and one that a tester has had sent has not.
std::optional<std::string> without_secrets(Text message) {
    if (std::optional<std::string> mended = fix::resealed(message)) {
        return mended;
    }
    const std::optional<std::string> masked = fix::redacted(message);
    return masked && is_sealed_fix(*masked) ? fix::resealed(*masked) : masked;
}

bool is_jxtp_message(Text text) {
    static thread_local JsonParser parser;
    parser.restart();
    const JsonParser::Progress progress = parser.feed(text);
    return progress.state == JsonParser::State::complete && progress.consumed == text.size() &&
           text.starts_with('{') && !parser.root()["type"].empty() && parser.root().find("seq");
}

void append_wrapped(std::string& out, Text bytes) {
    out += R"({"bytes":")";
    for (const char letter : bytes) {
        if (letter < ' ' || letter > '~' || letter == '"' || letter == '\\') {
            fmt::format_to(std::back_inserter(out), "\\u{:04x}", static_cast<std::uint8_t>(letter));
        } else {
            out += letter;
        }
    }
    out += "\"}";
}

}  // namespace

void append_stamp(std::string& out, Timestamp real_time, const Stamp& stamp) {
    append_iso8601(out, std::chrono::floor<std::chrono::microseconds>(real_time), Precision::full);
    ReverseText rest;
    rest.letter(' ').letter(static_cast<char>(stamp.arrow)).letter(' ');
    if (stamp.clock) {
        rest.number(*stamp.clock).text(" @");
    }
    out += rest.number(stamp.connection).text(" #").view();
}

std::optional<Stamp> read_stamp(std::string_view prefix) {
    const std::size_t mark = prefix.find("Z #");
    if (mark == Text::npos || mark + 7 > prefix.size() ||
        !(prefix.ends_with(" > ") || prefix.ends_with(" < ") || prefix.ends_with(" * "))) {
        return std::nullopt;
    }
    const Text numbers = prefix.substr(mark + 3, prefix.size() - mark - 6);
    const std::size_t at = numbers.find(" @");
    const std::optional<std::int64_t> connection = parse_integer(numbers.substr(0, at));
    if (!connection) {
        return std::nullopt;
    }
    return Stamp{*connection,
                 at == Text::npos ? std::nullopt : parse_integer(numbers.substr(at + 2)),
                 static_cast<Arrow>(prefix[prefix.size() - 2])};
}

void append_logged(std::string& out, std::string_view text) {
    const bool is_one_line = text.find('\n') == Text::npos && text.find('\r') == Text::npos;
    const std::optional<std::string> mended =
        is_sealed_fix(text) ? without_secrets(text) : std::nullopt;
    text = mended ? *mended : text;
    if (is_one_line && (is_sealed_fix(text) || is_jxtp_message(text))) {
        out += text;
    } else {
        append_wrapped(out, text);
    }
    out += '\n';
}

std::optional<std::string> bytes_in(Json wrapper) {
    if (!wrapper.find("bytes") || wrapper.value_count() != 2) {
        return std::nullopt;
    }
    std::string bytes;
    unsigned high = 0;
    for (const char letter : wrapper["bytes"]) {
        const unsigned byte = static_cast<std::uint8_t>(letter);
        if (byte >= 0xC0) {
            high = (byte & 3U) << 6U;
        } else {
            bytes += static_cast<char>(byte < 0x80 ? byte : high | (byte & 0x3FU));
        }
    }
    return bytes;
}

}  // namespace jxtp
