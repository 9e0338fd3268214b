#include "server/session/rules/garble.hpp"

#include <vector>

#include "server/session/rules/rule_book.hpp"

namespace jxtp {
namespace {

// BeginString, BodyLength and CheckSum stay readable.
void garble_tag_value(std::span<char> message, const Rule& rule) {
    std::vector<char*> signs;
    for (char& letter : message) {
        if (letter == '=') {
            signs.push_back(&letter);
        }
    }
    if (signs.size() > 3) {
        *signs.at(2 + draw(rule, signs.size() - 3)) = '#';
    }
}

}  // namespace

// Spoiling a colon outside the strings leaves one line of valid UTF-8 that no parser accepts.
void garble_json(std::span<char> message, const Rule& rule) {
    std::vector<char*> colons;
    bool is_in_string = false;
    bool is_escaped = false;
    for (char& letter : message) {
        is_in_string = is_in_string != (letter == '"' && !is_escaped);
        is_escaped = letter == '\\' && !is_escaped;
        if (letter == ':' && !is_in_string) {
            colons.push_back(&letter);
        }
    }
    if (!colons.empty()) {
        *colons.at(draw(rule, colons.size())) = '#';
    }
}

void garble_fix(std::span<char> message, const fix::Transport& transport, const Rule& rule) {
    constexpr std::size_t gpb_header_bytes = 8;
    constexpr char no_such_wire_type = 0x0F;
    const bool is_framed = transport.framing() == fix::Framing::sofh;
    const std::span<char> payload =
        message.subspan(std::min(is_framed ? fix::sofh_bytes : 0, message.size()));
    if (transport.encoding() == fix::Encoding::tag_value) {
        garble_tag_value(payload, rule);
    } else if (transport.encoding() == fix::Encoding::json) {
        garble_json(payload, rule);
    } else if (payload.size() > gpb_header_bytes) {
        payload[gpb_header_bytes] = no_such_wire_type;
    }
}

void spoil_frame(std::span<char> message, const fix::Transport& transport, const Rule* fault) {
    if (fault != nullptr && transport.encoding() != fix::Encoding::tag_value &&
        (fault->then.action == Action::bad_length || fault->then.action == Action::bad_checksum)) {
        garble_fix(message, transport, *fault);
    }
}

}  // namespace jxtp
