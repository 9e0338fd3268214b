// What decode, convert and the proxy share: the dictionary, a log's messages, and their flaws.
#pragma once

#include <functional>
#include <memory>

#include "protocol/logs/log_scanner.hpp"

namespace jxtp {

// The standard's, with these QuickFIX XML dictionaries. Throws SettingsError.
[[nodiscard]] fix::Vocabulary read_vocabulary(const std::vector<std::string>& paths);

struct LogVisitor {
    std::function<void(const LogEntry&)> on_entry;

    // All that has come so far has been visited. It returns whether to go on.
    std::function<bool(std::optional<double> progress)> on_pause;

    LogScanner::Notes notes = LogScanner::Notes::skipped;
};

// If it `follows`, it waits for the file to grow or be replaced, until Ctrl-C. Returns whether
// there was any text. Throws FileError.
bool read_log(const std::string& path, bool follows, const fix::Vocabulary& vocabulary,
              const LogVisitor& visitor);

// On standard error, with its place.
void flag(const std::string& path, std::int64_t number, const LogEntry& entry,
          std::string_view problem);

}  // namespace jxtp
