// A QuickFIX settings file: [DEFAULT] and [SESSION] sections of Key=Value lines, in any case.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "server/system/node.hpp"

namespace jxtp {

// Its readers fall back on the defaults, and throw SettingsError with the line.
class IniSection {
public:
    IniSection(std::string place, IniSection* defaults)
        : place_(std::move(place)), defaults_(defaults) {}

    void set(Node value);

    const Node* find(std::string_view key);
    const Node& require(std::string_view key);
    bool flag(std::string_view key, bool otherwise);
    std::int64_t integer(std::string_view key, std::int64_t min, std::int64_t max,
                         std::int64_t otherwise);

    // Its own keys no longer count as unread.
    void pass_over() { entries_.clear(); }
    void add_unread(std::vector<const Node*>& keys) const;

    [[nodiscard]] const std::string& place() const { return place_; }
    [[noreturn]] void refuse(std::string_view problem) const;

private:
    struct Entry {
        Node value;
        bool is_read = false;
    };

    const Node* find_own(const std::string& name);

    std::string place_;
    IniSection* defaults_;
    std::map<std::string, Entry> entries_;
};

class IniFile {
public:
    explicit IniFile(const std::string& path);
    IniFile(const IniFile&) = delete;
    IniFile& operator=(const IniFile&) = delete;

    IniSection& defaults() { return defaults_; }
    std::deque<IniSection>& sessions() { return sessions_; }
    [[nodiscard]] std::vector<const Node*> unread_keys() const;

private:
    IniSection defaults_{"", nullptr};
    std::deque<IniSection> sessions_;
};

}  // namespace jxtp
