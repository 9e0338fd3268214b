// Counts of what the connections have done since it started, for the metrics.
#pragma once

#include <algorithm>
#include <array>
#include <map>

#include "matching/values/refusal.hpp"
#include "protocol/subject.hpp"

namespace jxtp {

struct Tallies {
    static constexpr std::array<std::int64_t, 10> latency_bounds_us{
        50, 100, 250, 500, 1'000, 2'500, 10'000, 50'000, 250'000, 1'000'000};

    void add_latency(std::chrono::microseconds latency) {
        const auto* bound = std::ranges::lower_bound(latency_bounds_us, latency.count());
        ++latencies.at(static_cast<std::size_t>(bound - latency_bounds_us.begin()));
        latency_sum += latency;
    }

    std::map<Code, std::int64_t> refusals;
    std::array<std::array<std::int64_t, 2>, protocol_names.size()> messages{};  // then by direction
    std::array<std::int64_t, latency_bounds_us.size() + 1> latencies{};
    std::chrono::microseconds latency_sum{};
};

}  // namespace jxtp
