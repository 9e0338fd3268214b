// Plays one scenario against a server.
#pragma once

#include <optional>

#include "tools/check/line.hpp"
#include "tools/check/scenario.hpp"

namespace jxtp {

struct Failure {
    std::size_t line = 0;
    std::string summary;
    std::vector<std::string> details{};
};

// Stops at the first step that fails.
[[nodiscard]] std::optional<Failure> play(const Scenario& scenario, const Target& target,
                                          const fix::Vocabulary& vocabulary);

}  // namespace jxtp
