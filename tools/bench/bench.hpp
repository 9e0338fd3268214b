// `jxtp bench`: sends orders over JXTP or FIX, and reports the rate and the round trips.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "matching/values/decimal.hpp"
#include "tools/common/exit_status.hpp"
#include "tools/library/client_socket.hpp"

namespace jxtp {

struct BenchOptions {
    ServerAddress server;  // port 0: a private server
    std::string protocol = "jxtp";
    std::string fix_version = "FIX.4.2";
    std::string fix_target = "JXTP";
    std::vector<std::string> accounts{"demo"};  // the connections take them in turn
    std::optional<std::string> secret;
    std::string instrument;
    std::optional<Decimal> price;
    std::optional<Decimal> tick;
    std::optional<Decimal> lot;
    std::string sync = "normal";
    std::size_t connections = 1;
    std::size_t window = 256;
    std::size_t orders = 500'000;
    std::size_t rate = 0;  // orders a second; 0: as many as the windows allow
    std::uint64_t seed = 1;
    std::size_t rules = 0;  // that match nothing, on the private server
    std::size_t subscribers = 0;
    bool is_funded = false;  // the private accounts have cash, and pay fees
    bool control = false;
    bool json = false;

    [[nodiscard]] bool uses_fix() const { return protocol == "fix"; }
};

ExitStatus run_bench(const BenchOptions& options);

}  // namespace jxtp
