// Seeded randomness. A test puts INFO(random.origin()) first, so that a failure can be repeated.
#pragma once

#include <cstdlib>
#include <string>

#include "matching/values/hash.hpp"
#include "matching/values/text.hpp"

namespace jxtp::test {

class Random {
public:
    explicit Random(int round = 0) : round_(round) {
        if (const char* text = std::getenv("JXTP_TEST_SEED")) {
            seed_ = parse_integer(text).value_or(seed_);
        }
        stream_ = mix(static_cast<std::uint64_t>(seed_), static_cast<std::uint64_t>(round));
    }

    [[nodiscard]] std::string origin() const {
        return "JXTP_TEST_SEED=" + std::to_string(seed_) + ", round " + std::to_string(round_);
    }

    std::int64_t between(std::int64_t low, std::int64_t high) {
        const auto choices = static_cast<std::uint64_t>(high - low) + 1;
        return low + static_cast<std::int64_t>(mix(stream_, draws_++) % choices);
    }

    bool one_in(std::int64_t choices) { return between(1, choices) == 1; }

private:
    std::int64_t seed_ = 1;
    int round_;
    std::uint64_t stream_ = 0;
    std::uint64_t draws_ = 0;
};

}  // namespace jxtp::test
