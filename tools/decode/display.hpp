// Messages for people. No control character gets through.
#pragma once

#include "protocol/logs/log_scanner.hpp"

namespace jxtp {

// "NewOrderSingle (D) from alice to JXTP", or JXTP's type.
[[nodiscard]] std::string title_of(const LogEntry& entry, const fix::Vocabulary& vocabulary);

// A row for each field.
void append_table(std::string& out, const LogEntry& entry, const fix::Vocabulary& vocabulary);

// FIX JSON, or JXTP as it is, without a line end. Returns what that form cannot carry.
std::optional<std::string> append_json_form(std::string& out, const LogEntry& entry,
                                            const fix::Vocabulary& vocabulary);

// A FIX message on one line, by name and without its envelope.
[[nodiscard]] std::string line_of(const fix::Message& message, const fix::Vocabulary& vocabulary);

}  // namespace jxtp
