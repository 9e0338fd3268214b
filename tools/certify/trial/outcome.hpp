// What came of one case, in words. It passes from the trial's process to the reports as JSON.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "matching/values/json/writer.hpp"
#include "server/system/node.hpp"

namespace jxtp::certify {

// It ends a trial. Its text is the likely cause.
class Failure : public std::runtime_error {
public:
    // The code, a constant, names the kind of cause for programs.
    Failure(std::string_view code, const std::string& cause) : runtime_error(cause), code_(code) {}

    [[nodiscard]] std::string_view code() const { return code_; }

private:
    std::string_view code_;
};

enum class Lane : std::uint8_t { instruction, from_client, to_client, connection };

struct Line {
    std::int64_t ms = 0;  // since the case began
    Lane lane = Lane::connection;
    std::string summary{};
    std::string fault{};  // what a rule has done to it
    std::string text{};
};

struct Disagreement {
    std::string subject;
    std::string client;
    std::string exchange;
};

struct Outcome {
    enum class Status : std::uint8_t { passed, failed, not_run, skipped };

    std::string name;
    std::string about{};
    Status status = Status::passed;
    std::int64_t ms = 0;
    std::int64_t steps = 0;  // that were begun
    std::string code{};
    std::string cause{};
    std::vector<std::string> happened{};
    std::vector<Disagreement> differences{};
    std::vector<Line> messages{};
    std::vector<std::string> warnings{};
    std::vector<std::string> log{};  // its last lines
    std::string file{};              // in which an explored case is saved
};

constexpr std::array<std::string_view, 4> status_names{"passed", "failed", "not_run", "skipped"};

// These tell that the client never got as far as a case's first step.
constexpr const char* never_connected = "never_connected";
constexpr const char* never_logged_in = "never_logged_in";

void write_outcome(JsonWriter& json, const Outcome& outcome);
[[nodiscard]] Outcome read_outcome(const Node& table);

// "5 seconds", "0.5 seconds" or "1 second".
[[nodiscard]] std::string in_seconds(std::chrono::milliseconds time);

}  // namespace jxtp::certify
