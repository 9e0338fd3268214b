// The clocks and the randomness of the machine. The server takes them from nowhere else, so that
// a simulation can stand in.
#pragma once

#include <chrono>
#include <cstdint>

#include "matching/values/types.hpp"

namespace jxtp {

using SteadyTime = std::chrono::steady_clock::time_point;

class Machine {
public:
    virtual ~Machine() = default;

    [[nodiscard]] virtual Timestamp real_time() const = 0;
    [[nodiscard]] virtual SteadyTime steady_time() const = 0;

    // Fit for secrets.
    virtual std::uint64_t entropy() = 0;
};

Machine& this_machine();

// For the tools.
inline Timestamp real_time() {
    return this_machine().real_time();
}

}  // namespace jxtp
