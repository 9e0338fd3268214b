#include "protocol/fix/json.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/json/writer.hpp"

namespace jxtp::fix {
namespace {

using Text = std::string_view;
using Problem = std::optional<std::string>;

constexpr std::array<Text, 3> section_names{"Header", "Body", "Trailer"};

// A byte that is not UTF-8 travels as U+F700 plus the byte, which is for private use. So do the
// bytes of those characters themselves.
bool starts_with_escape(Text text) {
    return text.size() >= 3 && text[0] == '\xEF' && (text[1] == '\x9E' || text[1] == '\x9F');
}

std::string escaped(Text bytes) {
    std::string text;
    while (!bytes.empty()) {
        const std::size_t length = starts_with_escape(bytes) ? 0 : utf8_sequence_length(bytes);
        const auto byte = static_cast<unsigned char>(bytes[0]);
        if (length > 0) {
            text += bytes.substr(0, length);
        } else {
            text += {'\xEF', static_cast<char>(0x9CU + (byte >> 6U)),
                     static_cast<char>(0x80U + (byte & 0x3FU))};
        }
        bytes.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return text;
}

std::string unescaped(Text text) {
    std::string bytes;
    while (!text.empty()) {
        const bool is_escape = starts_with_escape(text);
        const auto bits = [&](std::size_t at) {
            return static_cast<unsigned char>(text[at]) & 0x3FU;
        };
        bytes += is_escape ? static_cast<char>((bits(1) << 6U) | bits(2)) : text[0];
        text.remove_prefix(is_escape ? 3 : 1);
    }
    return bytes;
}

// NOLINTBEGIN(misc-no-recursion): groups nest, up to max_group_depth
class TreeWriter {
public:
    TreeWriter(std::string& out, const Vocabulary& vocabulary)
        : json_(out), vocabulary_(vocabulary) {}

    Problem write(const Tree& tree) {
        json_.begin_object();
        for (std::size_t index = 0; index < section_names.size(); ++index) {
            json_.key(section_names.at(index));
            write_object(tree.sections.at(index));
        }
        json_.end_object();
        return problem_;
    }

private:
    void note(int tag, Text problem) {
        if (!problem_) {
            problem_ = fmt::format("{} {}", vocabulary_.dictionary().describe(tag), problem);
        }
    }

    void write_object(const Items& items) {
        std::vector<std::pair<int, const Item*>> by_tag;
        by_tag.reserve(items.size());
        for (const Item& item : items) {
            by_tag.emplace_back(item.tag, &item);
        }
        std::ranges::sort(by_tag);
        json_.begin_object();
        for (const Item& item : items) {
            const auto same =
                std::ranges::equal_range(by_tag, item.tag, {}, &std::pair<int, const Item*>::first);
            if (item.tag == tag::body_length || item.tag == tag::check_sum ||
                same.front().second != &item) {
                continue;
            }
            const Text name = item.tag < first_user_tag || item.tag >= first_later_tag
                                  ? vocabulary_.name_of(item.tag)
                                  : Text();
            name.empty() ? json_.key(std::to_string(item.tag)) : json_.escaped_key(name);
            if (same.size() == 1) {
                write_value(item);
                continue;
            }
            note(
                item.tag,
                "appears more than once outside a group, which JSON cannot carry; a dictionary may "
                "know its group");
            json_.begin_array();
            for (const auto& [tag, repeat] : same) {
                write_value(*repeat);
            }
            json_.end_array();
        }
        json_.end_object();
    }

    void write_value(const Item& item) {
        if (!item.is_group) {
            const bool is_ascii =
                std::ranges::all_of(item.value, [](char byte) { return (byte & '\x80') == 0; });
            is_ascii ? json_.string(item.value) : json_.string(escaped(item.value));
            return;
        }
        if (!item.has_right_count()) {
            note(item.tag, fmt::format("is {}, and {} entries follow, which JSON cannot carry",
                                       excerpt(item.value), item.entries.size()));
        }
        json_.begin_array();
        for (const Items& entry : item.entries) {
            write_object(entry);
        }
        json_.end_array();
    }

    JsonWriter json_;
    const Vocabulary& vocabulary_;
    Problem problem_;
};

Problem read_items(Json object, const Vocabulary& vocabulary, int depth, Items& items) {
    for (const Json member : object) {
        const std::optional<int> tag = vocabulary.tag_named(member.key());
        if (!tag) {
            const Text near = vocabulary.nearest_name(member.key());
            return fmt::format("{} is no field's name; {}a user's field goes by its tag",
                               in_quotes(member.key()),
                               near.empty() ? "" : fmt::format("the nearest is {}, and ", near));
        }
        if (member.kind() == JsonKind::null) {
            continue;
        }
        Item& item = items.emplace_back(Item{*tag, unescaped(member.text())});
        item.is_group = member.kind() == JsonKind::array;
        const auto is_entry = [](Json entry) { return entry.kind() == JsonKind::object; };
        bool is_valid =
            member.kind() == JsonKind::string || (item.is_group && depth < max_group_depth);
        for (auto entry = member.begin(); is_valid && entry != member.end(); ++entry) {
            is_valid = is_entry(*entry);
            if (Problem problem = is_valid ? read_items(*entry, vocabulary, depth + 1,
                                                        item.entries.emplace_back())
                                           : std::nullopt) {
                return problem;
            }
        }
        if (!is_valid) {
            return fmt::format("{} must be a string, or for a group a list of objects",
                               vocabulary.dictionary().describe(*tag));
        }
        if (item.is_group) {
            item.value = std::to_string(item.entries.size());
        }
    }
    return std::nullopt;
}
// NOLINTEND(misc-no-recursion)

}  // namespace

std::optional<std::string> append_json(std::string& out, const Tree& tree,
                                       const Vocabulary& vocabulary) {
    std::string text;
    Problem problem = TreeWriter(text, vocabulary).write(tree);
    out += text;
    return problem;
}

Result<Tree> read_json(Json message, const Vocabulary& vocabulary) {
    Tree tree;
    for (const Json section : message) {
        const auto* name = std::ranges::find(section_names, section.key());
        if (name != section_names.end() && section.kind() == JsonKind::null) {
            continue;
        }
        const Problem problem =
            name == section_names.end() || section.kind() != JsonKind::object
                ? "it must be an object with the objects Header, Body and Trailer, and no more"
                : read_items(
                      section, vocabulary, 0,
                      tree.sections.at(static_cast<std::size_t>(name - section_names.begin())));
        if (problem) {
            return Refusal{Code::invalid_field, *problem};
        }
    }
    return tree;
}

}  // namespace jxtp::fix
