// The outcomes for people and for programs.
#pragma once

#include <span>

#include "tools/certify/trial/outcome.hpp"

namespace jxtp::certify {

struct Report {
    std::string command;
    std::string protocol;
    std::string fix_version{};  // these two are empty for JXTP
    std::string dialect{};
    std::vector<Outcome> outcomes{};

    [[nodiscard]] std::int64_t count(Outcome::Status status) const;

    // "88 passed, 2 failed"
    [[nodiscard]] std::string summary() const;
};

// For a terminal: one line, and more for a failure or a warning.
[[nodiscard]] std::string outcome_text(const Outcome& outcome);

[[nodiscard]] std::string report_json(const Report& report);
[[nodiscard]] std::string report_junit(const Report& report);
[[nodiscard]] std::string report_html(const Report& report);

}  // namespace jxtp::certify
