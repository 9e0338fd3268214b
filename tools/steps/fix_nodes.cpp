#include "tools/steps/fix_nodes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "protocol/fix/body.hpp"
#include "protocol/fix/times.hpp"
#include "protocol/fix/writer.hpp"
#include "server/session/rules/fields.hpp"
#include "tools/logs/field_values.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

// NOLINTBEGIN(misc-no-recursion): groups nest, up to the readers' limits
void add_items(Node& table, const fix::Items& items, const fix::Vocabulary& vocabulary) {
    for (std::size_t index = 0; index < items.size(); ++index) {
        const fix::Item& item = items[index];
        if (index + 1 < items.size() && vocabulary.is_data(items[index + 1].tag) &&
            fix::length_tag_of(items[index + 1].tag) == item.tag) {
            continue;
        }
        Node& field = table.children.emplace_back(
            Node{.kind = Node::Kind::string, .key = key_for(item.tag, vocabulary)});
        if (!item.is_group) {
            field.text = item.value;
            continue;
        }
        field.kind = Node::Kind::array;
        for (const fix::Items& entry : item.entries) {
            add_items(field.children.emplace_back(), entry, vocabulary);
        }
    }
}

void append_field(std::string& out, const Node& field, const fix::Vocabulary& vocabulary) {
    const int tag = read_tag(field, field.key, vocabulary);
    fix::Writer writer(out);
    if (field.kind == Node::Kind::array) {
        writer.number(tag, std::ssize(field.children));
        for (const Node& entry : field.children) {
            if (entry.kind != Node::Kind::table) {
                entry.refuse_value("a table with the fields of one entry");
            }
            for (const Node& member : entry.children) {
                append_field(out, member, vocabulary);
            }
        }
    } else if (field.kind == Node::Kind::table ||
               (!vocabulary.is_data(tag) && !fix::fits_plain_field(field.text))) {
        field.refuse_value("a number, text without SOH or NUL, or a list of a group's entries");
    } else if (field.kind == Node::Kind::string || field.text != "null") {
        if (vocabulary.is_data(tag)) {
            writer.number(fix::length_tag_of(tag), std::ssize(field.text));
        }
        writer.copy({tag, field.text});
    }
}
// NOLINTEND(misc-no-recursion)

std::string value_meant(const Node& field, int tag, const fix::Vocabulary& vocabulary) {
    const fix::FieldDefinition* definition = vocabulary.dictionary().field(tag);
    if (field.kind == Node::Kind::bare && (field.text == "true" || field.text == "false")) {
        return field.text == "true" ? "Y" : "N";
    }
    if (const std::int64_t ms = parse_integer(field.text).value_or(-1);
        format_of(tag, vocabulary) == fix::Format::timestamp && field.kind == Node::Kind::bare &&
        ms >= 0 && ms < epoch_ms(end_of_time)) {
        std::string time;
        fix::append_timestamp(time, Expiration(std::chrono::milliseconds(ms)), 3);
        return time;
    }
    if (definition == nullptr || field.text.size() < 3 ||
        definition->meanings.contains(field.text)) {
        return field.text;
    }
    for (const auto& [value, meaning] : definition->meanings) {
        if (meaning == field.text) {
            return value;
        }
    }
    for (const auto& [type, message] : vocabulary.dictionary().messages) {
        if (tag == fix::tag::msg_type && equal_ignoring_case(message.name, field.text)) {
            return type;
        }
    }
    return field.text;
}

}  // namespace

Node node_of(const fix::Message& message, const fix::Vocabulary& vocabulary) {
    Node table;
    for (const fix::Items& section : fix::tree_of(message, vocabulary).sections) {
        add_items(table, section, vocabulary);
    }
    return table;
}

Node spelt_as_read(const Node& table, const fix::Vocabulary& vocabulary) {
    Node spelt = copy_of(table);
    for_each_node(spelt, [&](Node& parent) {
        for (Node& field : parent.children) {
            if (parent.kind == Node::Kind::table && !field.key.starts_with('$')) {
                const int tag = read_tag(field, field.key, vocabulary);
                field.key = key_for(tag, vocabulary);
                std::string value = value_meant(field, tag, vocabulary);
                field.kind = value == field.text ? field.kind : Node::Kind::string;
                field.text = std::move(value);
            }
        }
    });
    return spelt;
}

// Fields and the places of entries take turns.
std::string path_as_read(const Node& path, const fix::Vocabulary& vocabulary) {
    std::vector<std::string> parts;
    for (const Text part : split(path.text, '.')) {
        parts.push_back(parts.size() % 2 == 0
                            ? key_for(read_tag(path, part, vocabulary), vocabulary)
                            : std::string(part));
    }
    return fmt::format("{}", fmt::join(parts, "."));
}

std::string fix_fields_in(const Node& table, const fix::Vocabulary& vocabulary) {
    std::string header;
    std::string body;
    for (const Node& field : table.children) {
        if (const int tag = read_tag(field, field.key, vocabulary); !fix::is_in_envelope(tag)) {
            append_field(vocabulary.section_of(tag) == fix::Section::header ? header : body, field,
                         vocabulary);
        }
    }
    return header + body;
}

}  // namespace jxtp
