// Makes FIX text fit to be shown: without credentials, and in UTF-8.
#pragma once

#include <optional>
#include <string>

#include "protocol/fix/message.hpp"

namespace jxtp::fix {

[[nodiscard]] bool is_secret_tag(int tag);

// The text with "***" for each credential, or nothing if it has none. It may be garbled.
[[nodiscard]] std::optional<std::string> redacted(std::string_view text);

// A whole message that has been masked so, with its lengths and its checksum mended. Nothing if it
// has no mask.
[[nodiscard]] std::optional<std::string> resealed(std::string_view masked);

// A value as UTF-8. `encoding` is the message's MessageEncoding, if it has one.
[[nodiscard]] std::string for_display(const Field& field, std::string_view encoding);

}  // namespace jxtp::fix
