// The server's clocks and entropy, which follow from the seed.
#pragma once

#include "server/system/machine.hpp"
#include "simulation/dice.hpp"

namespace jxtp::simulation {

using Duration = std::chrono::nanoseconds;

class SimulatedMachine final : public Machine {
public:
    // Each reading of the steady clock takes `reading_time`, so that sliced work runs out of time.
    SimulatedMachine(Timestamp start, Duration reading_time, std::uint64_t seed)
        : real_(start), reading_time_(reading_time), dice_(seed) {}

    [[nodiscard]] Timestamp real_time() const override { return real_; }
    [[nodiscard]] SteadyTime steady_time() const override { return steady_ += reading_time_; }
    std::uint64_t entropy() override { return dice_.bits(); }

    // For the simulator itself.
    [[nodiscard]] SteadyTime now() const { return steady_; }

    void pass(Duration time) {
        steady_ += time;
        real_ += is_still_ ? Duration{} : time;
    }

    // The markets follow the real time, so they stand still with it.
    void hold_real_time(bool is_still) { is_still_ = is_still; }

private:
    Timestamp real_;
    mutable SteadyTime steady_{std::chrono::hours(1)};
    Duration reading_time_;
    Dice dice_;
    bool is_still_ = false;
};

}  // namespace jxtp::simulation
