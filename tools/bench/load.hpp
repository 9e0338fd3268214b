// One run of the benchmark: sends the orders, and times each.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "tools/bench/bench.hpp"
#include "tools/common/interrupt.hpp"

namespace jxtp {

struct Tally {
    std::vector<std::chrono::steady_clock::duration> round_trips;  // shortest first
    std::chrono::steady_clock::duration elapsed{};
    std::size_t rejected = 0;
    std::string first_reason;
    std::size_t quotes = 0;  // that all the subscribers were sent
    std::size_t with_final_quote = 0;

    // These two need at least one round trip.
    [[nodiscard]] double orders_per_second() const;
    [[nodiscard]] double microseconds(std::size_t per_mille) const;
};

// Once Ctrl-C is caught, it ends a run early, with its figures so far and its temporary files
// removed.
[[nodiscard]] Tally measure(BenchOptions options);

}  // namespace jxtp
