// jxtp report: an account's statement, from a database.
#pragma once

#include <optional>
#include <string>

#include "storage/options.hpp"
#include "tools/common/exit_status.hpp"

namespace jxtp {

struct ReportOptions {
    std::string data = StoreOptions{}.path;
    std::optional<std::string> account;
    std::string format;  // empty: by the output's name
    std::string output;
    std::string html;
};

ExitStatus run_report(const ReportOptions& options);

}  // namespace jxtp
