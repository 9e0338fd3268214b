// FIX messages as a scenario has them: tables of fields by name or tag, with a group as a list.
#pragma once

#include "protocol/fix/tree.hpp"
#include "server/system/node.hpp"

namespace jxtp {

// Its keys are names where there are any. A data field does without its length.
[[nodiscard]] Node node_of(const fix::Message& message, const fix::Vocabulary& vocabulary);

// The rest throw SettingsError.

// The same table as node_of() would spell it: "55" is "Symbol", "buy" is "1", and true is "Y". An
// integer in a time field is epoch milliseconds.
[[nodiscard]] Node spelt_as_read(const Node& table, const fix::Vocabulary& vocabulary);
[[nodiscard]] std::string path_as_read(const Node& path, const fix::Vocabulary& vocabulary);

// As tag=value without the envelope, the header's fields first.
[[nodiscard]] std::string fix_fields_in(const Node& table, const fix::Vocabulary& vocabulary);

}  // namespace jxtp
