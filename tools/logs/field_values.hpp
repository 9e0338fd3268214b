// A message as its values by their paths, so that two can be compared field by field.
#pragma once

#include <functional>
#include <map>

#include "protocol/logs/log_scanner.hpp"

namespace jxtp {

// Numbers are written in one way.
using FieldValues = std::map<std::string, std::string>;

// `name_of` gives a field's part of the path, or nothing to leave it out.
[[nodiscard]] FieldValues values_of(const fix::Message& message, const fix::Vocabulary& vocabulary,
                                    const std::function<std::string(int tag)>& name_of);
[[nodiscard]] FieldValues values_of(Json message,
                                    const std::function<bool(std::string_view key)>& is_ignored);

struct FieldDifference {
    std::string path;
    std::array<std::string, 2> values;  // each in quotes, or "absent"
};

[[nodiscard]] std::vector<FieldDifference> differences_between(const FieldValues& one,
                                                               const FieldValues& other);

// Its name, or else its number.
[[nodiscard]] std::string key_for(int tag, const fix::Vocabulary& vocabulary);

[[nodiscard]] fix::Format format_of(int tag, const fix::Vocabulary& vocabulary);

// Whether the session layer writes it.
[[nodiscard]] bool is_session_tag(int tag);

// That, a time, a secret, or an id that a server makes up: whatever differs from run to run.
[[nodiscard]] bool is_unsteady(int tag, const fix::Vocabulary& vocabulary);

}  // namespace jxtp
