// Compares what came with what a scenario expects. An object need only have the pattern's fields.
#pragma once

#include <string>
#include <vector>

#include "server/system/node.hpp"

namespace jxtp {

// Throws SettingsError for an operator that does not exist.
void check_pattern(const Node& pattern);

// A line for each field that differs; none if it matches.
[[nodiscard]] std::vector<std::string> differences(const Node& pattern, const Node& value);

// The value at a path such as "fills.0.p", or nothing.
[[nodiscard]] const Node* find_field(const Node& value, std::string_view path);

}  // namespace jxtp
