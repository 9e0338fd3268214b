// A case: what the client is told to do, and what the exchange does to it meanwhile.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "matching/instrument.hpp"
#include "protocol/subject.hpp"
#include "server/system/node.hpp"

namespace jxtp::certify {

// A step is named by the one of these keys that it has.
enum class Verb : std::uint8_t { instruct, desk, exchange, rule, api, send, wait };

constexpr std::array<std::string_view, index_of(Verb::wait) + 1> verb_names{
    "do", "desk", "exchange", "rule", "api", "send", "wait_ms"};

enum class Outage : std::uint8_t { disconnect, restart, crash, stop, start };

constexpr std::array<std::string_view, 5> outage_names{"disconnect", "restart", "crash", "stop",
                                                       "start"};

// Besides `now`.
constexpr std::array<std::string_view, 3> variable_names{"fix_session", "next_in", "next_out"};

struct Step {
    Verb verb = Verb::wait;
    std::string action{};  // the verb's value, if that is text
    std::string ref{};
    std::string rest{};  // an object with its other keys, but for the two below
    std::string then{};  // what a rule does to its request or its report
    bool is_at_once = false;

    [[nodiscard]] bool is_order() const { return verb == Verb::instruct && action == "order"; }
    [[nodiscard]] std::string to_json() const;

    // What `then` stands for.
    [[nodiscard]] std::string rule() const;
};

struct Case {
    std::string name;
    std::string about{};
    std::optional<Protocol> protocol{};  // absent: both
    std::vector<Step> steps{};

    // As read_cases() takes it.
    [[nodiscard]] std::string to_text() const;
};

// Finds every mistake that can be found without running them, and throws SettingsError with the
// file and the line.
[[nodiscard]] std::vector<Case> read_cases(std::string_view text, const std::string& path,
                                           const InstrumentLookup& instruments);

}  // namespace jxtp::certify
