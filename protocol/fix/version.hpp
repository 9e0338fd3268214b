// The versions of FIX.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "matching/values/text.hpp"

namespace jxtp::fix {

enum class Version : std::uint8_t { fix40, fix41, fix42, fix43, fix44, fix50, fix50sp1, fix50sp2 };

constexpr std::array<std::string_view, 8> version_names{
    "FIX.4.0", "FIX.4.1", "FIX.4.2", "FIX.4.3", "FIX.4.4", "FIX.5.0", "FIX.5.0SP1", "FIX.5.0SP2"};

// As DefaultApplVerID gives them.
constexpr std::array<std::string_view, 8> version_ids{"2", "3", "4", "5", "6", "7", "8", "9"};

constexpr std::string_view fixt = "FIXT.1.1";

// The version whose session layer a BeginString stands for.
inline std::optional<Version> session_version(std::string_view begin_string) {
    constexpr std::string_view family = "FIX.4.";
    if (begin_string.size() == family.size() + 1 && begin_string.starts_with(family) &&
        begin_string.back() >= '0' && begin_string.back() <= '4') {
        return static_cast<Version>(begin_string.back() - '0');
    }
    return begin_string == fixt ? std::optional(Version::fix50) : std::nullopt;
}

// From an id or a name.
inline std::optional<Version> application_version(std::string_view text) {
    const auto by_id = enumerator_named<Version>(text, version_ids);
    return by_id ? by_id : enumerator_named<Version>(text, version_names);
}

}  // namespace jxtp::fix
