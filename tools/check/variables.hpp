// The values that a scenario has captured, and their use as ${name} or ${name+1000}.
#pragma once

#include <map>

#include "server/system/node.hpp"

namespace jxtp {

class Variables {
public:
    // There is always `now`.
    Variables() { set_now(0); }

    void set(const std::string& name, const Node& value);
    void set_now(std::int64_t epoch_ms);

    // A string that is one variable becomes its value, of whatever kind; in a longer string the
    // value is text. "$${" stands for "${". Throws SettingsError for an unknown name.
    [[nodiscard]] Node expand(const Node& node) const;

private:
    [[nodiscard]] Node evaluate(std::string_view expression, const Node& place) const;
    void expand_text(Node& node) const;

    std::map<std::string, Node, std::less<>> values_;
};

}  // namespace jxtp
