#include "matching/values/json/writer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

bool is_control(char byte) {
    return static_cast<unsigned char>(byte) < 0x20;
}

bool needs_escape(char byte) {
    return byte == '"' || byte == '\\' || is_control(byte);
}

}  // namespace

void JsonWriter::separate() {
    if (needs_comma()) {
        out_ += ',';
    }
}

JsonWriter& JsonWriter::string(std::string_view text) {
    const auto is_special = [](char byte) { return needs_escape(byte) || (byte & 0x80) != 0; };
    return text.size() > ReverseText::max_text_bytes || std::ranges::any_of(text, is_special)
               ? escaped(text)
               : add(ReverseText().letter('"').text(text).letter('"'));
}

JsonWriter& JsonWriter::escaped(std::string_view text) {
    std::string repaired;
    if (std::ranges::any_of(text, [](char byte) { return (byte & 0x80) != 0; })) {
        repaired = valid_utf8(text);
        text = repaired;
    }
    separate();
    out_ += '"';
    while (true) {
        const auto plain =
            static_cast<std::size_t>(std::ranges::find_if(text, needs_escape) - text.begin());
        out_ += text.substr(0, plain);
        if (plain == text.size()) {
            return close('"');
        }
        const char special = text[plain];
        out_ += is_control(special) ? fmt::format("\\u{:04x}", static_cast<int>(special))
                                    : std::string{'\\', special};
        text.remove_prefix(plain + 1);
    }
}

JsonWriter& JsonWriter::string(const Decimal& value) {
    return add(ReverseText().letter('"').number(value).letter('"'));
}

JsonWriter& JsonWriter::string(const Money& value, int places) {
    if (const std::optional<Decimal> brief = value.as_short(); brief && places >= brief->scale) {
        return string(*brief);
    }
    separate();
    out_ += '"';
    value.append_to(out_, places);
    return close('"');
}

JsonWriter& JsonWriter::number(const Decimal& value) {
    return add(ReverseText().number(value));
}

JsonWriter& JsonWriter::number(std::int64_t value) {
    return add(ReverseText().number(value));
}

// NOLINTNEXTLINE(misc-no-recursion): the parser bounds the depth
JsonWriter& JsonWriter::value(Json parsed) {
    const bool is_object = parsed.kind() == JsonKind::object;
    if (!is_object && parsed.kind() != JsonKind::array) {
        return parsed.kind() == JsonKind::string ? string(parsed.text()) : raw(parsed.text());
    }
    is_object ? begin_object() : begin_array();
    for (const Json member : parsed) {
        (is_object ? escaped_key(member.key()) : *this).value(member);
    }
    return is_object ? end_object() : end_array();
}

JsonWriter& JsonWriter::raw(std::string_view json) {
    separate();
    out_ += json;
    return *this;
}

std::string json_string(std::string_view text) {
    std::string json;
    JsonWriter(json).string(text);
    return json;
}

}  // namespace jxtp
