#include "tools/decode/display.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "matching/values/calendar.hpp"
#include "matching/values/json/writer.hpp"
#include "protocol/fix/json.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/fix/showing.hpp"
#include "tools/common/table.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::size_t tag_width = 6;
constexpr std::size_t name_width = 30;
constexpr std::size_t value_width = 22;

bool is_plain(Text text) {
    return std::ranges::all_of(text, [](char letter) { return letter >= ' ' && letter <= '~'; });
}

std::string shown(const fix::Field& field, Text encoding) {
    return is_plain(field.value) ? std::string(field.value)
                                 : printable(fix::for_display(field, encoding));
}

void append_cell(std::string& out, const std::string& text, std::size_t width) {
    const std::size_t used = is_plain(text) ? text.size() : display_width(text);
    (out += text).append(2 + width - std::min(used, width), ' ');
}

void append_row(std::string& out, Text tag, int depth, Text name, const std::string& value,
                Text meaning) {
    out.append(tag_width - std::min(tag.size(), tag_width), ' ');
    (out += tag) += "  ";
    append_cell(out, std::string(2 * static_cast<std::size_t>(depth), ' ') + printable(name),
                name_width);
    if (meaning.empty()) {
        out += value;
    } else {
        append_cell(out, value, value_width);
        out += printable(meaning);
    }
    out += '\n';
}

// NOLINTNEXTLINE(misc-no-recursion): the parser bounds the depth
void append_members(std::string& out, Json object, int depth) {
    int place = 0;
    for (const Json member : object) {
        const std::string name = object.kind() == JsonKind::array ? fmt::format("[{}]", place++)
                                                                  : std::string(member.key());
        const std::int64_t ms = parse_integer(member.text()).value_or(-1);
        const bool is_time =
            (name == "time" || name == "expiration") && ms >= 0 && ms <= epoch_ms(end_of_time);
        append_row(out, "", depth, name, printable(member.text()),
                   is_time ? iso8601(Timestamp(std::chrono::milliseconds(ms))) : "");
        append_members(out, member, depth + 1);
    }
}

}  // namespace

std::string title_of(const LogEntry& entry, const fix::Vocabulary& vocabulary) {
    if (entry.fields.fields.empty()) {
        return entry.json ? excerpt((*entry.json)["type"]) : "unreadable";
    }
    const fix::Message& message = entry.fields;
    const Text name = vocabulary.message_name(message.type());
    std::string title =
        fmt::format("{} ({})", name.empty() ? "unknown" : printable(name), excerpt(message.type()));
    if (message.find(fix::tag::sender_comp_id) && message.find(fix::tag::target_comp_id)) {
        title += fmt::format(" from {} to {}", excerpt(message[fix::tag::sender_comp_id]),
                             excerpt(message[fix::tag::target_comp_id]));
    }
    return title;
}

void append_table(std::string& out, const LogEntry& entry, const fix::Vocabulary& vocabulary) {
    const fix::Message& message = entry.fields;
    if (entry.json) {
        append_members(out, *entry.json, 0);
    } else if (message.fields.empty()) {
        out += printable(valid_utf8(entry.text)) + "\n";
    }
    const Text encoding = message[fix::tag::message_encoding];
    const std::vector<int> depths = fix::depths_in(message, vocabulary);
    for (std::size_t index = 0; index < depths.size(); ++index) {
        const fix::Field& field = message.fields[index];
        const fmt::format_int tag(field.tag);
        append_row(out, {tag.data(), tag.size()}, depths[index], vocabulary.name_of(field.tag),
                   shown(field, encoding), vocabulary.meaning_of(field.tag, field.value));
    }
}

std::optional<std::string> append_json_form(std::string& out, const LogEntry& entry,
                                            const fix::Vocabulary& vocabulary) {
    std::string text;
    std::optional<std::string> problem;
    if (entry.json) {
        JsonWriter(text).value(*entry.json);
    } else {
        problem = fix::append_json(text, fix::tree_of(entry.fields, vocabulary), vocabulary);
    }
    // JSON lets some control characters stand, and has the same spelling for them.
    out += is_plain(text) ? text : printable(text);
    return problem;
}

std::string line_of(const fix::Message& message, const fix::Vocabulary& vocabulary) {
    namespace tag = fix::tag;
    constexpr std::array<int, 7> envelope{
        tag::begin_string,   tag::body_length,  tag::msg_type, tag::sender_comp_id,
        tag::target_comp_id, tag::sending_time, tag::check_sum};
    const Text name = vocabulary.message_name(message.type());
    const Text encoding = message[tag::message_encoding];
    std::string line = excerpt(name.empty() ? message.type() : name);
    for (const fix::Field& field : message.fields) {
        if (std::ranges::find(envelope, field.tag) != envelope.end()) {
            continue;
        }
        const Text field_name = vocabulary.name_of(field.tag);
        const std::string meaning = vocabulary.meaning_of(field.tag, field.value);
        line += fmt::format(" {}={}",
                            field_name.empty() ? std::to_string(field.tag) : printable(field_name),
                            shown(field, encoding));
        line += meaning.empty() ? "" : "(" + printable(meaning) + ")";
    }
    return line;
}

}  // namespace jxtp
