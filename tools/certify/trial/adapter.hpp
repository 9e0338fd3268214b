// Our end of the adapter: instructions go to the client, and its reports and its log come back.
#pragma once

#include <deque>

#include "server/trading/reconciliation.hpp"
#include "tools/certify/trial/child.hpp"
#include "tools/certify/trial/outcome.hpp"

namespace jxtp::certify {

struct Belief {
    Holdings positions;
    Standings orders;
};

class Adapter {
public:
    Adapter(const std::vector<std::string>& command, const TextByName& variables)
        : child_(command, variables) {}

    void tell(std::string_view json);
    void ask();
    [[nodiscard]] bool is_asked() const { return is_asked_; }
    [[nodiscard]] const Belief& belief() const { return belief_; }

    // Moves what waits in either direction, and returns whether more may be waiting. Throws Failure
    // for a flood or a broken report.
    bool pump();

    // Nothing while it runs. What it has printed is in the log by then.
    std::optional<Failure> end();

    // Whether a shell or the like has found no program to run.
    bool has_found_no_program();

    // For a report that has not come in that time.
    [[nodiscard]] Failure silence(std::chrono::milliseconds time) const;

    void end_input() { child_.end_input(); }

    // Its last lines.
    [[nodiscard]] std::vector<std::string> log() const;

private:
    void take_line(std::string_view line, Child::Stream stream);
    bool take_report(std::string_view line);

    Child child_;
    std::string unsent_;
    std::array<std::string, 2> unfinished_;  // by stream
    std::deque<std::string> log_;
    std::size_t logged_bytes_ = 0;
    Belief belief_;
    bool is_asked_ = false;
    std::string flaw_;  // of the line since the question that came closest to a report
    bool is_flaw_of_report_ = false;
};

}  // namespace jxtp::certify
