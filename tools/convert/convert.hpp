// `jxtp convert` turns one encoding of FIX into another, and `jxtp proto` writes the schema of one.
#pragma once

#include <string>
#include <vector>

#include "protocol/fix/sofh.hpp"
#include "tools/common/exit_status.hpp"

namespace jxtp {

struct ConvertOptions {
    fix::Encoding from = fix::Encoding::tag_value;
    fix::Encoding to = fix::Encoding::json;
    std::string file = "-";
    std::vector<std::string> dictionaries;
    bool ends_lines = false;
};

ExitStatus run_convert(const ConvertOptions& options);
ExitStatus run_proto(const std::string& folder);

}  // namespace jxtp
