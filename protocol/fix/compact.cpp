#include "protocol/fix/compact.hpp"

#include <charconv>

#include "built_in_text.hpp"
#include "matching/values/text.hpp"
#include "reference_text.hpp"

namespace jxtp::fix {
namespace {

using Text = std::string_view;

std::vector<CompactEntry> entries_of(Text rest) {
    std::vector<CompactEntry> entries;
    while (!rest.empty()) {
        const Text line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(rest.size(), line.size() + 1));
        if (line.empty() || line.starts_with('#')) {
            continue;
        }
        const std::vector<Text> words = split(line, ' ');
        CompactEntry& entry = line.starts_with(' ') ? entries.back() : entries.emplace_back();
        entry.insert(entry.end(), words.begin(), words.end());
    }
    return entries;
}

}  // namespace

std::vector<CompactEntry> built_in_entries() {
    return entries_of(built_in_text);
}

std::vector<CompactEntry> reference_entries() {
    return entries_of(reference_text);
}

int tag_in(std::string_view word) {
    int tag = 0;
    std::from_chars(word.data(), word.data() + word.size(), tag);
    return tag;
}

void add_field(Dictionary& dictionary, std::span<const std::string_view> words) {
    const FieldDefinition defined{std::string(words[1]), std::string(words[2]),
                                  format_of(words[2])};
    FieldDefinition& field = dictionary.fields.emplace(tag_in(words[0]), defined).first->second;
    for (const Text pair : words.subspan(3)) {
        field.meanings.emplace(pair.substr(0, pair.find('=')), pair.substr(pair.find('=') + 1));
    }
}

}  // namespace jxtp::fix
