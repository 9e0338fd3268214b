// Sets and removes fields of the messages that pass.
#pragma once

#include <span>

#include "protocol/logs/log_scanner.hpp"

namespace jxtp {

struct Edit {
    std::string field;                 // a FIX tag or name, or a JXTP key
    std::optional<std::string> value;  // absent: it is removed
    std::string type{};                // of the messages that it is for; empty: all
};

using Edits = std::vector<Edit>;

// From [TYPE:]FIELD=VALUE and [TYPE:]FIELD. Throws SettingsError.
[[nodiscard]] Edits read_edits(std::span<const std::string> sets,
                               std::span<const std::string> removals,
                               const fix::Vocabulary& vocabulary);

// Those that are for this message.
[[nodiscard]] Edits edits_for(const LogEntry& entry, const Edits& all,
                              const fix::Vocabulary& vocabulary);

// The message's text after the edits, of which the last for a field wins. It must be readable.
[[nodiscard]] std::string edited(const LogEntry& entry, const Edits& edits,
                                 const fix::Vocabulary& vocabulary);

}  // namespace jxtp
