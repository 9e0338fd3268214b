// A machine whose real time a test sets, and on which no time passes by itself.
#pragma once

#include "matching/values/hash.hpp"
#include "server/system/machine.hpp"

namespace jxtp::test {

class FakeMachine final : public Machine {
public:
    explicit FakeMachine(const Timestamp& now) : now_(now) {}

    [[nodiscard]] Timestamp real_time() const override { return now_; }
    [[nodiscard]] SteadyTime steady_time() const override {
        return SteadyTime(now_.time_since_epoch());
    }
    std::uint64_t entropy() override { return mix(1, ++draws_); }

private:
    const Timestamp& now_;
    std::uint64_t draws_ = 0;
};

}  // namespace jxtp::test
