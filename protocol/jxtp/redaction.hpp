// Takes keys and secrets out of a client's message before it is kept or shown.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "matching/values/json/json.hpp"

namespace jxtp {

// The text with "***" for what may be secret, or nothing if it holds no such thing. `json` is
// absent for text that could not be parsed.
[[nodiscard]] std::optional<std::string> redacted(std::string_view text, std::optional<Json> json);

}  // namespace jxtp
