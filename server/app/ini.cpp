#include "server/app/ini.hpp"

#include <fmt/core.h>

#include "server/system/text_file.hpp"

namespace jxtp {

void IniSection::set(Node value) {
    Entry& entry = entries_[lower_case(value.key)];  // the last one counts, as in QuickFIX
    entry.value = std::move(value);
}

const Node* IniSection::find_own(const std::string& name) {
    const auto found = entries_.find(name);
    if (found == entries_.end()) {
        return nullptr;
    }
    found->second.is_read = true;
    return &found->second.value;
}

const Node* IniSection::find(std::string_view key) {
    const Node* inherited = defaults_->find_own(lower_case(key));
    const Node* own = find_own(lower_case(key));
    return own != nullptr ? own : inherited;
}

const Node& IniSection::require(std::string_view key) {
    const Node* value = find(key);
    if (value == nullptr) {
        refuse(fmt::format("this session needs {}", key));
    }
    return *value;
}

bool IniSection::flag(std::string_view key, bool otherwise) {
    constexpr std::array<std::string_view, 2> names{"N", "Y"};
    const Node* value = find(key);
    return value != nullptr ? value->choice<bool>(names) : otherwise;
}

std::int64_t IniSection::integer(std::string_view key, std::int64_t min, std::int64_t max,
                                 std::int64_t otherwise) {
    const Node* value = find(key);
    return value != nullptr ? value->integer(min, max) : otherwise;
}

void IniSection::add_unread(std::vector<const Node*>& keys) const {
    for (const auto& [name, entry] : entries_) {
        if (!entry.is_read) {
            keys.push_back(&entry.value);
        }
    }
}

void IniSection::refuse(std::string_view problem) const {
    throw SettingsError(fmt::format("{}: {}", place_, problem));
}

IniFile::IniFile(const std::string& path) {
    const std::string file = read_users_file(path);
    IniSection* section = nullptr;
    std::string_view rest = file;
    for (std::size_t number = 1; !rest.empty(); ++number) {
        const std::string_view whole = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(rest.size(), whole.size() + 1));
        const std::string_view line = trimmed(whole);
        const std::string place = fmt::format("{}:{}", printable(path), number);
        const std::size_t equals = line.find('=');
        if (line.empty() || line.starts_with('#') || line.starts_with(';')) {
            continue;
        }
        // QuickFIX/J allows a comment after a heading, though not after a value.
        const std::string_view heading = trimmed(line.substr(0, line.find('#')));
        if (equal_ignoring_case(heading, "[DEFAULT]")) {
            section = &defaults_;
        } else if (equal_ignoring_case(heading, "[SESSION]")) {
            section = &sessions_.emplace_back(place, &defaults_);
        } else if (section == nullptr || equals == std::string_view::npos || equals == 0) {
            // The line is not repeated, since it may be a password's.
            throw SettingsError(fmt::format(
                "{}: a line must be [DEFAULT], [SESSION], or Key=Value below one of them", place));
        } else {
            const std::string key(trimmed(line.substr(0, equals)));
            section->set({Node::Kind::string, key, key, place,
                          std::string(trimmed(line.substr(equals + 1)))});
        }
    }
}

std::vector<const Node*> IniFile::unread_keys() const {
    std::vector<const Node*> keys;
    defaults_.add_unread(keys);
    for (const IniSection& session : sessions_) {
        session.add_unread(keys);
    }
    return keys;
}

}  // namespace jxtp
