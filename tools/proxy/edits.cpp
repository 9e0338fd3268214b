#include "tools/proxy/edits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/json/writer.hpp"
#include "protocol/fix/tree.hpp"
#include "protocol/fix/writer.hpp"
#include "server/system/text_file.hpp"
#include "tools/decode/filter.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

bool is_data(int tag, const fix::Vocabulary& vocabulary) {
    const fix::FieldDefinition* field = vocabulary.dictionary().field(tag);
    return field != nullptr && field->format == fix::Format::data;
}

Edit read_edit(Text text, bool has_value, const fix::Vocabulary& vocabulary) {
    const auto refuse = [&](Text problem) {
        throw SettingsError(fmt::format("--{} {}: {}", has_value ? "set" : "remove",
                                        in_quotes(text.substr(0, text.find('='))), problem));
    };
    const std::size_t equals = text.find('=');
    const Text target = text.substr(0, equals);
    const std::size_t colon = target.find(':');
    Edit edit{std::string(target.substr(colon + 1)), std::nullopt,
              std::string(colon == Text::npos ? "" : target.substr(0, colon))};
    if (edit.field.empty() || has_value != (equals != Text::npos)) {
        refuse(has_value ? "it must be [TYPE:]FIELD=VALUE" : "it must be [TYPE:]FIELD");
    }
    const std::optional<int> tag = vocabulary.tag_named(edit.field);
    // JXTP's names are in lower case, and it takes unknown ones.
    if (!tag && lower_case(edit.field) != edit.field) {
        refuse(fmt::format("no FIX field has that name; the nearest is {}",
                           vocabulary.nearest_name(edit.field)));
    }
    if (tag == tag::body_length || tag == tag::check_sum) {
        refuse("the proxy works that out; the faults bad_length and bad_checksum spoil it");
    }
    if (!has_value && (tag == tag::begin_string || tag == tag::msg_type)) {
        refuse("no message can do without that");
    }
    if (has_value) {
        edit.value = text.substr(equals + 1);
        if (tag && !is_data(*tag, vocabulary) && edit.value->find(fix::soh) != Text::npos) {
            refuse("only a data field can hold SOH");
        }
    }
    return edit;
}

// A value that is JSON goes in as that, and anything else as a string.
std::string edited_jxtp(Json message, const Edits& edits) {
    std::map<Text, const Edit*> changes;
    for (const Edit& edit : edits) {
        changes[edit.field] = &edit;
    }
    std::string text;
    JsonWriter json(text);
    JsonParser parser;
    const auto write = [&](const Edit& edit) {
        if (!edit.value) {
            return;
        }
        parser.restart();
        const std::string padded = *edit.value + " ";  // which ends a number
        const JsonParser::Progress progress = parser.feed(padded);
        const bool is_json =
            progress.state == JsonParser::State::complete && progress.consumed == padded.size();
        json.escaped_key(edit.field);
        is_json ? json.value(parser.root()) : json.string(*edit.value);
    };
    json.begin_object();
    for (const Json member : message) {
        if (const auto change = changes.extract(member.key())) {
            write(*change.mapped());
        } else {
            json.escaped_key(member.key()).value(member);
        }
    }
    for (const Edit& edit : edits) {
        if (const auto change = changes.extract(edit.field)) {
            write(*change.mapped());
        }
    }
    json.end_object();
    return text;
}

class FixEditor {
public:
    FixEditor(const fix::Message& message, const Edits& edits, const fix::Vocabulary& vocabulary)
        : message_(message), vocabulary_(vocabulary) {
        for (const Edit& edit : edits) {
            if (const std::optional<int> tag = vocabulary.tag_named(edit.field)) {
                changes_[*tag] = &edit;
                if (!message.find(*tag)) {
                    plan_new_field(*tag, edit);
                }
            }
        }
    }

    // A new field starts its section, where no group can take it in.
    std::string run() {
        std::string begin_string(message_[tag::begin_string]);
        auto section = fix::Section::header;
        const std::span<const fix::Field> fields = message_.fields;
        const std::vector<int> depths = fix::depths_in(message_, vocabulary_);
        for (std::size_t index = 0; index < fields.size(); ++index) {
            const fix::Field& field = fields[index];
            const bool is_in_header_group =
                vocabulary_.dictionary().header.has_within_groups(field.tag);
            while (!is_in_header_group && section < vocabulary_.section_of(field.tag)) {
                section = static_cast<fix::Section>(index_of(section) + 1);
                add_new_fields(section);
            }
            const auto change = changes_.find(field.tag);
            const bool measures_a_change = index + 1 < fields.size() && fields[index + 1].is_data &&
                                           changes_.contains(fields[index + 1].tag);
            if (field.tag == tag::begin_string) {
                begin_string =
                    change != changes_.end() ? change->second->value.value_or("") : begin_string;
            } else if (change != changes_.end()) {
                write(field.tag, *change->second, field.is_data);
                // A group's entries go with its count.
                const int depth = depths[index];
                while (!change->second->value && index + 1 < fields.size() &&
                       depths[index + 1] > depth) {
                    ++index;
                }
            } else if (!measures_a_change && field.tag != tag::body_length &&
                       field.tag != tag::check_sum) {
                fix::Writer(out_).copy(field);
            }
            if (field.tag == tag::msg_type) {
                add_new_fields(fix::Section::header);
            }
        }
        std::string text;
        fix::append_frame(text, begin_string, out_);
        return text;
    }

private:
    using NewField = std::pair<int, const Edit*>;

    // A group that is added with several entries repeats its tags. Any other repeat overrides.
    void plan_new_field(int tag, const Edit& edit) {
        const fix::MessageDefinition* message = vocabulary_.dictionary().message(message_.type());
        const auto counts_its_entries = [&](const NewField& earlier) {
            const fix::Layout* entry =
                message != nullptr ? message->layout.group(earlier.first) : nullptr;
            return entry != nullptr && (entry->has(tag) || entry->has_within_groups(tag)) &&
                   parse_integer(earlier.second->value.value_or("")) > 1;
        };
        const auto first = std::ranges::find(new_fields_, tag, &NewField::first);
        if (first == new_fields_.end() ||
            (first->second->value && std::any_of(new_fields_.begin(), first, counts_its_entries))) {
            new_fields_.emplace_back(tag, &edit);
        } else {
            first->second = &edit;
        }
    }

    void add_new_fields(fix::Section section) {
        for (const auto& [tag, edit] : new_fields_) {
            if (vocabulary_.section_of(tag) == section) {
                write(tag, *edit, is_data(tag, vocabulary_));
            }
        }
    }

    void write(int tag, const Edit& edit, bool has_length) {
        fix::Writer writer(out_);
        if (edit.value && has_length) {
            writer.number(fix::length_tag_of(tag), std::ssize(*edit.value));
        }
        if (edit.value) {
            writer.copy({tag, *edit.value});
        }
    }

    const fix::Message& message_;
    const fix::Vocabulary& vocabulary_;
    std::map<int, const Edit*> changes_;
    std::vector<NewField> new_fields_;  // in the order in which they were given
    std::string out_;
};

}  // namespace

Edits read_edits(std::span<const std::string> sets, std::span<const std::string> removals,
                 const fix::Vocabulary& vocabulary) {
    Edits edits;
    for (const std::string& text : removals) {
        edits.push_back(read_edit(text, false, vocabulary));
    }
    for (const std::string& text : sets) {
        edits.push_back(read_edit(text, true, vocabulary));
    }
    return edits;
}

Edits edits_for(const LogEntry& entry, const Edits& all, const fix::Vocabulary& vocabulary) {
    Edits edits;
    std::ranges::copy_if(all, std::back_inserter(edits), [&](const Edit& edit) {
        return vocabulary.tag_named(edit.field).has_value() == (entry.protocol == Protocol::fix) &&
               (edit.type.empty() || is_of_type(entry, edit.type, vocabulary));
    });
    return edits;
}

std::string edited(const LogEntry& entry, const Edits& edits, const fix::Vocabulary& vocabulary) {
    return entry.json ? edited_jxtp(*entry.json, edits)
                      : FixEditor(entry.fields, edits, vocabulary).run();
}

}  // namespace jxtp
