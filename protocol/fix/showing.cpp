#include "protocol/fix/showing.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "matching/values/encoding.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {
namespace {

using Text = std::string_view;

constexpr int new_password = 925;
constexpr std::array<int, 6> secret_tags{91,           tag::raw_data, tag::password,
                                         new_password, 1402,          1404};

bool is_secret(int tag, Text type) {
    // In mail and news, RawData is only an attachment.
    return is_secret_tag(tag) && (tag != tag::raw_data || (type != "C" && type != "B"));
}

// Nobody can say where a value ends in garbled text, so all that follows a credential's tag goes.
std::optional<std::string> redact_garbled(Text text) {
    for (std::size_t equals = text.find('='); equals != Text::npos;
         equals = text.find('=', equals + 1)) {
        const std::size_t start =
            equals == 0 ? 0 : text.find_last_not_of("0123456789", equals - 1) + 1;
        int tag = 0;
        std::from_chars(text.data() + start, text.data() + equals, tag);
        if (is_secret(tag, "")) {
            return std::string(text.substr(0, equals + 1)) + "***";
        }
    }
    return std::nullopt;
}

}  // namespace

bool is_secret_tag(int tag) {
    return tag >= secret_tags.front() && std::ranges::find(secret_tags, tag) != secret_tags.end();
}

std::optional<std::string> redacted(std::string_view text) {
    Message message;
    if (parse(text, built_in_dictionary(), message)) {
        return redact_garbled(text);
    }
    std::string masked;
    Text::iterator copied = text.begin();
    for (const Field& field : message.fields) {
        if (is_secret(field.tag, message.type())) {
            masked.append(copied, field.value.begin()) += "***";
            copied = field.value.end();
        }
    }
    return masked.empty() ? std::nullopt : std::optional(masked.append(copied, text.end()));
}

std::optional<std::string> resealed(std::string_view masked) {
    const std::size_t first_end = masked.find(soh);
    const std::size_t second_end = masked.find(soh, first_end + 1);
    const std::size_t last_end = masked.rfind(soh, masked.size() - 2);
    if (masked.find("=***\x01") == Text::npos || second_end >= last_end) {
        return std::nullopt;
    }
    std::string fields(masked.substr(second_end, last_end + 1 - second_end));
    bool is_masked = false;
    for (const int tag : secret_tags) {
        const std::size_t mask = fields.find(soh + std::to_string(tag) + "=***\x01");
        is_masked = is_masked || mask != Text::npos;
        const std::size_t before =
            mask != Text::npos && mask > 0 ? fields.rfind(soh, mask - 1) : mask;
        const std::string length = soh + std::to_string(length_tag_of(tag)) + '=';
        if (before < mask && tag != tag::password && tag != new_password &&
            Text(fields).substr(before).starts_with(length)) {
            fields.replace(before, mask - before, length + '3');
        }
    }
    std::string message;
    append_frame(message, masked.substr(2, first_end - 2), Text(fields).substr(1));
    return is_masked ? std::optional(message) : std::nullopt;
}

std::string for_display(const Field& field, std::string_view encoding) {
    // iconv reads options and paths into a name, so only known ones reach it.
    constexpr std::array<std::pair<Text, const char*>, 9> encodings{{{"Shift_JIS", "CP932"},
                                                                     {"EUC-JP", "EUC-JP"},
                                                                     {"ISO-2022-JP", "ISO-2022-JP"},
                                                                     {"UTF-16", "UTF-16"},
                                                                     {"UTF-16LE", "UTF-16LE"},
                                                                     {"UTF-16BE", "UTF-16BE"},
                                                                     {"UTF-32", "UTF-32"},
                                                                     {"UTF-32LE", "UTF-32LE"},
                                                                     {"UTF-32BE", "UTF-32BE"}}};
    std::string as_utf8 = valid_utf8(field.value);
    const bool is_utf8 = as_utf8 == field.value && field.value.find('\x1B') == Text::npos;
    for (const auto& [name, iconv_name] : encodings) {
        if (equal_ignoring_case(name, encoding) && (field.is_data || !is_utf8)) {
            std::string text;
            return convert_to_utf8(std::string(field.value), iconv_name, text) ? text : as_utf8;
        }
    }
    return as_utf8;
}

}  // namespace jxtp::fix
