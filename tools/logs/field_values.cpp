#include "tools/logs/field_values.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "protocol/fix/body.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/fix/tree.hpp"
#include "protocol/logs/subjects.hpp"

namespace jxtp {
namespace {

// NOLINTBEGIN(misc-no-recursion): groups and objects nest, up to a limit
void flatten(const fix::Items& items, const std::string& path, const auto& name_of,
             const fix::Vocabulary& vocabulary, FieldValues& values) {
    for (const fix::Item& item : items) {
        const std::string name = name_of(item.tag);
        if (name.empty()) {
            continue;
        }
        const std::string own = path + name;
        const std::optional<Decimal> number =
            format_of(item.tag, vocabulary) == fix::Format::decimal ? decimal_in(item.value)
                                                                    : std::nullopt;
        values[own] += number ? number->to_string() : item.value;
        for (std::size_t index = 0; index < item.entries.size(); ++index) {
            flatten(item.entries[index], fmt::format("{}[{}].", own, index), name_of, vocabulary,
                    values);
        }
    }
}

void flatten(Json parent, const std::string& path, const auto& is_ignored, FieldValues& values) {
    int place = 0;
    for (const Json member : parent) {
        const std::string own = parent.kind() == JsonKind::array
                                    ? fmt::format("{}[{}]", path, place++)
                                    : path + (path.empty() ? "" : ".") + std::string(member.key());
        if (is_ignored(member.key()) || member.kind() == JsonKind::null) {
            continue;
        }
        const bool is_id = member.key() == "order" || member.key() == "id";
        const std::optional<Decimal> number = is_id ? std::nullopt : decimal_in(member.text());
        if (member.kind() != JsonKind::array && member.kind() != JsonKind::object) {
            values[own] = number ? number->to_string() : std::string(member.text());
        }
        flatten(member, own, is_ignored, values);
    }
}
// NOLINTEND(misc-no-recursion)

}  // namespace

FieldValues values_of(const fix::Message& message, const fix::Vocabulary& vocabulary,
                      const std::function<std::string(int tag)>& name_of) {
    FieldValues values;
    for (const fix::Items& section : fix::tree_of(message, vocabulary).sections) {
        flatten(section, "", name_of, vocabulary, values);
    }
    return values;
}

FieldValues values_of(Json message, const std::function<bool(std::string_view key)>& is_ignored) {
    FieldValues values;
    flatten(message, "", is_ignored, values);
    return values;
}

std::vector<FieldDifference> differences_between(const FieldValues& one, const FieldValues& other) {
    std::vector<FieldDifference> differences;
    if (one == other) {
        return differences;
    }
    FieldValues all = one;
    all.insert(other.begin(), other.end());
    for (const auto& entry : all) {
        const auto left = one.find(entry.first);
        const auto right = other.find(entry.first);
        if (left == one.end() || right == other.end() || left->second != right->second) {
            differences.push_back(
                {excerpt(valid_utf8(entry.first)),
                 {left == one.end() ? "absent" : in_quotes(valid_utf8(left->second)),
                  right == other.end() ? "absent" : in_quotes(valid_utf8(right->second))}});
        }
    }
    return differences;
}

std::string key_for(int tag, const fix::Vocabulary& vocabulary) {
    const std::string_view name = vocabulary.name_of(tag);
    return name.empty() ? std::to_string(tag) : std::string(name);
}

fix::Format format_of(int tag, const fix::Vocabulary& vocabulary) {
    const fix::FieldDefinition* field = vocabulary.dictionary().field(tag);
    return field != nullptr ? field->format : fix::Format::text;
}

bool is_session_tag(int tag) {
    // PossDupFlag, Signature and its length, OrigSendingTime, and the last and next numbers.
    constexpr std::array<int, 6> more{43, 89, 93, 122, 369, 789};
    return (fix::is_in_envelope(tag) && tag != fix::tag::msg_type) ||
           std::ranges::count(more, tag) > 0;
}

bool is_unsteady(int tag, const fix::Vocabulary& vocabulary) {
    constexpr std::array<int, 11> made_up_ids{17, 19, 37, 198, 278, 322, 527, 721, 880, 1003, 1369};
    const fix::Format format = format_of(tag, vocabulary);
    return is_session_tag(tag) || format == fix::Format::timestamp ||
           format == fix::Format::time_of_day || fix::is_secret_tag(tag) ||
           std::ranges::count(made_up_ids, tag) > 0;
}

}  // namespace jxtp
