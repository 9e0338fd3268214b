// `jxtp decode`: shows the messages in a log, or what they come to.
#pragma once

#include "tools/common/exit_status.hpp"
#include "tools/decode/filter.hpp"
#include "tools/logs/survey.hpp"

namespace jxtp {

struct DecodeOptions {
    std::vector<std::string> files;  // none: standard input
    std::vector<std::string> dictionaries;
    FilterOptions filter;
    bool json = false;
    bool follows = false;
    bool summarises = false;
    bool is_strict = false;
    bool audits = false;
    bool writes_scenario = false;
    SessionChoice choice;  // for the scenario
};

ExitStatus run_decode(const DecodeOptions& options);

}  // namespace jxtp
