// Finds a session among the FIX settings, where "*" in a name makes a template for many.
#pragma once

#include <span>

#include "server/fix/settings.hpp"

namespace jxtp {

constexpr std::string_view any_id = "*";

// The one that fits `name` most closely, with the name in place of each "*".
[[nodiscard]] Result<FixSessionSettings> configured_session(
    std::span<const FixSessionSettings> sessions, const fix::SessionOptions& name,
    std::optional<std::uint16_t> port);

}  // namespace jxtp
