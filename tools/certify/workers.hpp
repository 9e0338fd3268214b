// Runs trials side by side, each in a process of its own, and leaves none behind.
#pragma once

#include <filesystem>
#include <functional>
#include <list>

#include "tools/certify/trial/child.hpp"
#include "tools/certify/trial/trial.hpp"
#include "tools/common/progress.hpp"

namespace jxtp::certify {

struct Batch {
    std::string label;  // for the line of progress
    std::size_t count = 0;
    std::function<Case(std::size_t)> case_at;
    bool stops_at_failure = false;

    // Called in the cases' order. Returning false stops the rest.
    std::function<bool(std::size_t, Outcome)> on_outcome;
};

// While it lives, Ctrl-C and the like stop the trials, and then take effect when it goes.
class Workers {
public:
    Workers(const Setup& setup, std::size_t jobs);
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;
    ~Workers();

    void run(const Batch& batch);

    [[nodiscard]] std::size_t jobs() const { return jobs_; }
    [[nodiscard]] static bool is_interrupted();

private:
    struct Worker {
        std::size_t index;
        Outcome outcome;  // unless it gives its own
        pid_t process;
        Descriptor output;
        std::string text{};  // a line end once its client has logged in, and then its outcome
    };

    [[nodiscard]] bool has_room() const;
    void start(std::size_t index, const Case& subject);
    void collect(std::map<std::size_t, Outcome>& outcomes);
    static Outcome finish(Worker& worker);
    void stop_from(std::size_t index);

    const Setup& setup_;
    std::size_t jobs_;
    std::filesystem::path folder_;
    std::list<Worker> running_;
    SteadyTime last_start_;
    Progress progress_;
};

}  // namespace jxtp::certify
