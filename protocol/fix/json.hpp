// The JSON encoding of FIX.
#pragma once

#include "matching/values/json/json.hpp"
#include "protocol/fix/tree.hpp"

namespace jxtp::fix {

// Returns what JSON cannot carry, if anything, naming the field. The text is valid JSON all the
// same: a repeated field is then a list of strings, and a group's wrong count is lost.
std::optional<std::string> append_json(std::string& out, const Tree& tree,
                                       const Vocabulary& vocabulary);

// A refusal repeats no value, since any could be a password.
Result<Tree> read_json(Json message, const Vocabulary& vocabulary);

}  // namespace jxtp::fix
