// Random mixes of orders and faults, and the search for the least of one that still fails.
#pragma once

#include "tools/certify/workers.hpp"

namespace jxtp::certify {

// The same for the same seed, on every platform.
[[nodiscard]] Case random_case(std::uint64_t seed, std::size_t number);

struct FailingCase {
    Case subject;
    Outcome outcome;
};

// Until no step, fault or haste can go without the failure going too.
[[nodiscard]] FailingCase shrink(Workers& workers, FailingCase failing);

}  // namespace jxtp::certify
