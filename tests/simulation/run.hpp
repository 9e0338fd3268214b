// One seed's run: stormy stretches of trading and faults, each followed by a calm and an audit.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "storage/options.hpp"

namespace jxtp::simulation {

enum class Fault : std::uint8_t { none, crash, power_cut, full_disk };

constexpr std::array<std::string_view, 4> fault_names{"none", "crash", "power-cut", "full-disk"};

// What is absent follows from the seed.
struct Plan {
    std::uint64_t seed = 1;
    std::optional<Sync> sync;
    std::optional<Fault> fault;
    bool is_traced = false;
};

struct Totals {
    std::int64_t crashes = 0;
    std::int64_t power_cuts = 0;
    std::int64_t lost_tails = 0;
    std::int64_t full_disks = 0;
    std::int64_t clean_stops = 0;
    std::int64_t audited_orders = 0;  // that clients were told of, and the history bore out
};

// Returns a digest of all bytes on the wires and to the disk. Throws Failure.
std::uint64_t run(const Plan& plan, Totals& totals);

}  // namespace jxtp::simulation
