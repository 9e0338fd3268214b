// jxtp export: a database's orders, trades, positions or cash as text, or a backup of all of it.
#pragma once

#include <optional>
#include <string>

#include "storage/options.hpp"
#include "tools/common/exit_status.hpp"

namespace jxtp {

struct ExportOptions {
    std::string table;  // empty for a backup alone
    std::string data = StoreOptions{}.path;
    std::string format;  // empty: by the output's name
    std::string output;
    std::string backup;
    std::optional<std::string> account;
    std::optional<std::string> instrument;
};

ExitStatus run_export(const ExportOptions& options);

}  // namespace jxtp
