// How testers have pushed a house away from its own prices, as a function of time.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "matching/values/types.hpp"

namespace jxtp {

// Factors count in these parts of one.
constexpr std::int64_t plain_factor = 10'000;
constexpr std::int64_t max_factor = 1000 * plain_factor;

struct Distortion {
    std::int64_t offset = 0;    // in ticks
    std::int64_t widening = 0;  // the ticks that `spread` added to the spread when its shock began
    std::int64_t spread = plain_factor;
    std::int64_t liquidity = plain_factor;

    friend bool operator==(const Distortion&, const Distortion&) = default;
};

// Its times count from when the house's path began, so a snapshot moves both together.
struct Shock {
    using Elapsed = std::chrono::milliseconds;

    Elapsed begins{};
    Elapsed over{};
    std::optional<Elapsed> recover{};  // absent: the offset stays
    Distortion peak{};

    [[nodiscard]] Elapsed ends() const { return begins + over + recover.value_or(Elapsed{}); }
};

struct Shocks {
    std::int64_t settled = 0;  // the offset that earlier ones have left
    std::vector<Shock> recent{};
    Distortion of_held_book{};  // what the orders of a held book have in them already
    std::map<OrderId, Quantity> held_sizes{};  // what they had before that factor rounded them

    // Offsets add up, and factors multiply.
    [[nodiscard]] Distortion at(Shock::Elapsed time) const;

    // When that may next change.
    [[nodiscard]] std::optional<Shock::Elapsed> next_step(Shock::Elapsed after) const;

    // Of those that have ended when it begins, only the offset is kept.
    void add(const Shock& shock);
};

}  // namespace jxtp
