// The prices that a circuit breaker compares the next one with.
#pragma once

#include <array>
#include <vector>

#include "matching/instrument.hpp"

namespace jxtp {

struct PastPrice {
    Price price;
    Expiration until;  // when another took its place

    friend bool operator==(const PastPrice&, const PastPrice&) = default;
};

// Only those that are, or may yet become, the lowest or the highest of the window. Each list ends
// with the latest price, which counts however old it is.
struct RecentPrices {
    std::array<std::vector<PastPrice>, 2> lows_and_highs{};

    [[nodiscard]] bool is_empty() const { return lows_and_highs[0].empty(); }

    // Returns false, and does not keep the price, if it is too far from one of them.
    bool admit(Price price, Expiration now, const Instrument& instrument,
               const CircuitBreaker& breaker);

    friend bool operator==(const RecentPrices&, const RecentPrices&) = default;
};

}  // namespace jxtp
