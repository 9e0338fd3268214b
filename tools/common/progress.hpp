// A line on a terminal that says how far a long job has come.
#pragma once

#include <chrono>
#include <string_view>

namespace jxtp {

// It shows nothing unless standard error is a terminal and the job has taken a moment.
class Progress {
public:
    Progress();
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { clear(); }

    [[nodiscard]] bool is_due() const {
        return is_wanted_ && std::chrono::steady_clock::now() >= next_;
    }
    void show(std::string_view text);

    // Before anything else is written there.
    void clear();

private:
    bool is_wanted_;
    bool is_shown_ = false;
    std::chrono::steady_clock::time_point next_;
};

}  // namespace jxtp
