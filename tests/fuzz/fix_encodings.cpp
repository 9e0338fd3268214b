// Fuzzes FIX's framing and its three encodings. Whatever one reads must go round the others.
#include <fmt/core.h>

#include "fuzz/checks.hpp"
#include "fuzz/targets.hpp"
#include "protocol/fix/json.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/fix/validator.hpp"
#include "protocol/fix/version.hpp"
#include "protocol/gpb/codec.hpp"
#include "protocol/transport/transport.hpp"
#include "support/fix_text.hpp"

namespace jxtp::fuzz {
namespace {

using fix::Encoding;
namespace tag = fix::tag;

const fix::Vocabulary& words() {
    return fix::Vocabulary::standard();
}

// Junk between plain messages is given out as it comes, so only its pieces may differ.
Lines frames_in(const std::vector<Text>& pieces) {
    fix::Transport transport;
    Lines frames;
    for (const Text piece : pieces) {
        transport.feed(piece);
        while (const std::optional<fix::Frame> frame = transport.next()) {
            require(frame->is_whole || !frame->problem.empty(), "junk has a reason", frame->text);
            if (!frame->problem.empty()) {
                require_one_line(frame->problem);
            }
            if (frame->is_whole || !transport.is_plain()) {
                frames.push_back(frame->problem + std::string(frame->is_whole ? frame->text : ""));
            }
        }
    }
    return frames;
}

void check_splitting(Text stream) {
    require_same(frames_in({stream}), frames_in(pieces_of(stream)),
                 "frames do not depend on how the stream is split");
}

// The message as tag=value, unless it is refused.
std::optional<std::string> decoded(Encoding encoding, Text payload) {
    std::string bytes;
    fix::append_sofh(bytes, encoding, payload);
    fix::Transport transport;
    transport.feed(bytes);
    const std::optional<fix::Frame> frame = transport.next();
    if (!frame || !transport.unread().empty()) {
        fail("a frame is taken whole", payload);
    }
    if (!frame->problem.empty()) {
        require_one_line(frame->problem);
        return std::nullopt;
    }
    return std::string(frame->text);
}

// NOLINTNEXTLINE(misc-no-recursion): groups nest
void list(const fix::Items& items, Lines& lines) {
    for (const fix::Item& item : items) {
        // JSON has no count of its own, so 02 comes back as 2.
        const std::optional<std::int64_t> number = parse_integer(item.value);
        const bool is_count = item.is_group || words().group("", item.tag) != nullptr;
        if (item.tag != tag::body_length && item.tag != tag::check_sum) {
            lines.push_back(fmt::format("{}={}", item.tag,
                                        is_count && number ? std::to_string(*number) : item.value));
        }
        for (const fix::Items& entry : item.entries) {
            list(entry, lines);
        }
    }
}

Lines fields_of(const fix::Tree& tree) {
    Lines lines;
    for (const fix::Items& section : tree.sections) {
        list(section, lines);
    }
    std::ranges::sort(lines);
    return lines;
}

// The text may have more: a data field gets the length that it lacks.
void require_fields(const fix::Tree& tree, Text text) {
    fix::Message message;
    require(!fix::parse(text, words().dictionary(), message), "a decoded message parses", text);
    const std::size_t body = text.find(fix::soh, text.find(fix::soh) + 1) + 1;
    const std::size_t end = text.size() - Text("10=000|").size();
    require(message.integer(tag::body_length) == end - body &&
                message.integer(tag::check_sum) == fix::checksum_of(text.substr(0, end)),
            "a decoded message has its length and checksum", text);
    Lines lost;
    std::ranges::set_difference(fields_of(tree), fields_of(fix::tree_of(message, words())),
                                std::back_inserter(lost));
    if (!lost.empty()) {
        fail("every field is kept", fmt::format("{} is not in {}", lost.front(), text));
    }
}

// The built-in dictionary lets fields pass that it has no place for, and those may repeat or
// miscount, which JSON cannot carry.
bool is_merely_tolerated(const fix::Message& message) {
    static const fix::Dictionary strict = [] {
        fix::Dictionary dictionary = fix::built_in_dictionary();
        dictionary.is_built_in = false;
        for (auto& [number, field] : dictionary.fields) {
            field.meanings.clear();
        }
        return dictionary;
    }();
    std::vector<int> unknown;
    return fix::validate(message, strict, {}, unknown).has_value();
}

// An encoding may refuse a message, but not an ordinary one.
void check_round_trips(const fix::Message& message, bool is_ordinary) {
    const auto check_decoded = [&](const fix::Tree& tree, const std::optional<std::string>& text) {
        require(text || !is_ordinary, "an ordinary message is carried", message.text);
        if (text) {
            require_fields(tree, *text);
        }
    };
    const fix::Tree tree = fix::tree_of(message, words());
    std::string json;
    const bool fits_json = !fix::append_json(json, tree, words());
    JsonParser parser;
    const JsonParser::Progress progress = parser.feed(json);
    require(progress.state == JsonParser::State::complete && progress.consumed == json.size(),
            "any message makes valid JSON", json);
    if (fits_json) {
        check_decoded(tree, decoded(Encoding::json, json));
    } else {
        require(!is_ordinary || is_merely_tolerated(message), "JSON carries an ordinary message",
                message.text);
    }
    std::string binary;
    if (!gpb::append_message(binary, tree)) {
        const Result<fix::Tree> read = gpb::read_message(binary);
        require(static_cast<bool>(read), "our own Protocol Buffers can be read", message.text);
        require_same(fields_of(tree), fields_of(*read), "Protocol Buffers keep every field");
        check_decoded(tree, decoded(Encoding::gpb, binary));
    }
}

void check_message(Text text) {
    const std::optional<std::string> masked = fix::redacted(text);
    fix::Message message;
    if (const std::optional<std::string> problem =
            fix::parse(text, words().dictionary(), message)) {
        require_one_line(*problem);
        return;
    }
    Text rest = text;
    for (const fix::Field& field : message.fields) {
        require(parse_integer(take_until(rest, '=')) == field.tag && rest.starts_with(field.value),
                "the fields make up the message", text);
        rest.remove_prefix(std::min(rest.size(), field.value.size() + 1));
        const std::string shown = fix::for_display(field, message[tag::message_encoding]);
        require(valid_utf8(shown) == shown, "a value is shown as UTF-8", field.value);
    }
    require(rest.empty(), "the fields make up the message", text);
    require(masked || !message.find(tag::password), "a password is masked", text);
    require(fix::depths_in(message, words()).size() == message.fields.size(),
            "each field has a depth", text);
    std::vector<int> unknown;
    const auto violation = fix::validate(message, fix::built_in_dictionary(), {}, unknown);
    if (violation) {
        require_one_line(violation->text);
    }
    check_round_trips(
        message, !violation && unknown.empty() && fix::session_version(message[tag::begin_string]));
}

}  // namespace

// A bar stands for SOH. The input is read as a stream, and then as the fields of one message, since
// no mutation keeps BodyLength and CheckSum right.
void tag_value(std::string_view input) {
    std::string bytes = test::with_soh(std::string(input));
    check_splitting(bytes);
    check_message(bytes);
    bytes += bytes.ends_with(fix::soh) ? "" : "\x01";
    const std::string text = test::framed(bytes);
    require_same(frames_in(pieces_of(text)), {text}, "a message with a right frame is taken whole");
    check_message(text);
}

void fix_json(std::string_view input) {
    const std::optional<std::string> text = decoded(Encoding::json, input);
    if (!input.empty() && !input.starts_with("8=")) {
        fix::Transport websocket(true);
        websocket.feed(input);
        const std::optional<fix::Frame> frame = websocket.next();
        require(frame && (frame->problem.empty() ? text == frame->text : !text),
                "a WebSocket reads the same as a framed stream", input);
    }
    if (text) {
        JsonParser parser;
        parser.feed(input);
        require_fields(*fix::read_json(parser.root(), words()), *text);
        check_message(*text);
    }
}

// The input is read as a stream of frames, and then as what one frame holds.
void gpb(std::string_view input) {
    check_splitting(input);
    if (const std::optional<std::string> text = decoded(Encoding::gpb, input)) {
        require_fields(*gpb::read_message(input), *text);
        check_message(*text);
    }
}

}  // namespace jxtp::fuzz
