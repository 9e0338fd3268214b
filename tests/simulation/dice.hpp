// The one source of chance in a run.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <iterator>

#include "matching/values/hash.hpp"

namespace jxtp::simulation {

class Dice {
public:
    explicit Dice(std::uint64_t seed) : seed_(mix(seed, 0)) {}

    std::uint64_t bits() { return mix(seed_, draws_++); }

    std::int64_t between(std::int64_t low, std::int64_t high) {
        return low + static_cast<std::int64_t>(bits() % static_cast<std::uint64_t>(high - low + 1));
    }

    std::size_t up_to(std::size_t most) { return bits() % (most + 1); }

    // Never, for 0.
    bool one_in(std::int64_t choices) { return choices != 0 && between(1, choices) == 1; }

    template <typename Range>
    const auto& among(const Range& choices) {
        return *std::next(std::begin(choices), between(0, std::ssize(choices) - 1));
    }

    template <typename Value>
    Value pick(std::initializer_list<Value> choices) {
        return among(choices);
    }

private:
    std::uint64_t seed_;
    std::uint64_t draws_ = 0;
};

}  // namespace jxtp::simulation
