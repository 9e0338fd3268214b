// The results of `jxtp check` or `jxtp certify`, as JUnit XML.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace jxtp {

struct CheckResult {
    enum class Kind : std::uint8_t { passed, failed, not_run, skipped };

    std::string name;
    Kind kind = Kind::passed;
    std::string summary{};
    std::string details{};
    double seconds = 0;
    std::string output{};
};

[[nodiscard]] std::string junit_xml(const char* suite_name, std::span<const CheckResult> results);

}  // namespace jxtp
