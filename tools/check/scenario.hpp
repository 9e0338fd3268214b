// Reads a scenario file: JSON objects, each a step.
#pragma once

#include <string>
#include <vector>

#include "protocol/fix/vocabulary.hpp"
#include "protocol/subject.hpp"
#include "tools/check/step_file.hpp"

namespace jxtp {

// A step is named by the one of these keys that it has; an API call may have `expect` as well.
enum class Verb : std::uint8_t {
    server,
    api,
    connect,
    login,
    send,
    expect,
    await,
    expect_silence,
    expect_close,
    close,
};

struct ScenarioStep {
    std::size_t line;
    Verb verb;
    Node table;

    // The value of the key that names the step.
    [[nodiscard]] const Node& subject() const;
};

struct Scenario {
    std::string path;
    std::vector<ScenarioStep> steps;
};

// Of a `connect` step.
[[nodiscard]] Protocol protocol_of(const Node& step);

// The connection that a scenario gets if it opens none.
constexpr std::string_view default_connection = "main";

// Finds every mistake that can be found without running it, and throws SettingsError with the
// file and the line.
[[nodiscard]] Scenario read_scenario(const std::string& path, const fix::Vocabulary& vocabulary);

}  // namespace jxtp
