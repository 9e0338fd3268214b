// How exchange time follows from the real time.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "matching/values/types.hpp"

namespace jxtp {

enum class ClockMode : std::uint8_t { real, manual, lockstep };

constexpr std::array<std::string_view, 3> clock_names{"real", "manual", "lockstep"};

struct ClockSettings {
    ClockMode mode = ClockMode::real;
    std::optional<Timestamp> start;
    double speed = 1;

    [[nodiscard]] bool is_manual() const { return mode != ClockMode::real; }
};

class Clock {
public:
    // Starts where the settings say, but not before `earliest`.
    Clock(const ClockSettings& settings, Timestamp real_now, Timestamp earliest);

    [[nodiscard]] Timestamp time_at(Timestamp real_now) const;

    // When the clock will show `time` by itself. A manual one never will.
    [[nodiscard]] std::optional<Timestamp> real_time_of(Timestamp time) const;

    void set(Timestamp time, Timestamp real_now);

    [[nodiscard]] bool is_manual() const { return speed_ == 0; }

    // Whether it shows the real time, so that a restart needs no note of it.
    [[nodiscard]] bool is_plain() const { return speed_ == 1 && origin_ == real_origin_; }

    // Zero if it is manual.
    [[nodiscard]] double speed() const { return speed_; }

private:
    double speed_;
    Timestamp origin_;
    Timestamp real_origin_;
};

}  // namespace jxtp
