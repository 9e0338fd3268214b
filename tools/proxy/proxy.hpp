// `jxtp proxy`: stands between clients and a server, to watch, spoil, rewrite and compare.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tools/common/exit_status.hpp"

namespace jxtp {

struct ProxyOptions {
    std::string listen;
    std::string upstream;
    std::string mirror;
    std::vector<std::string> mirror_secrets;  // ACCOUNT=SECRET
    std::vector<std::string> mirror_ignores;
    int mirror_wait_seconds = 2;
    std::vector<std::string> sets;  // [TYPE:]FIELD=VALUE
    std::vector<std::string> removals;
    std::vector<std::string> reply_sets;
    std::vector<std::string> reply_removals;
    std::vector<std::string> rules;  // in JSON
    std::string rule_file;
    std::vector<std::string> dictionaries;
    std::uint16_t http_port = 0;
    std::string api_token;
    std::string ready_file;
    std::string log_file;
    std::uint64_t seed = 1;
    bool json = false;
    bool is_quiet = false;
};

ExitStatus run_proxy(const ProxyOptions& options);

}  // namespace jxtp
