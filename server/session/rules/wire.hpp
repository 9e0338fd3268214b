// A connection's output on its way to the link: held until the commit, and then lost,
// swapped, delayed or dribbled as rules say. It knows where messages begin, and nothing else of
// them.
#pragma once

#include <chrono>
#include <list>
#include <memory>
#include <string>
#include <vector>

#include "server/net/link.hpp"
#include "server/session/rules/rule_book.hpp"
#include "server/system/machine.hpp"

namespace jxtp {

class Wire {
public:
    Wire(Link& link, const Machine& machine) : link_(link), machine_(machine) {}

    // Append one message here, then call finish_message() with where it began.
    std::string& staged() { return staged_; }

    // Returns how long the message will be held back, or nothing if it is lost.
    std::optional<std::chrono::milliseconds> finish_message(std::size_t start,
                                                            const RulePointer& fault) {
        return fault == nullptr && overtaken_.empty() ? std::chrono::milliseconds{}
                                                      : finish_unusual(start, fault);
    }

    // Loses every message until the rule's time is up or the rule is removed.
    void begin_silence(const RulePointer& rule, std::chrono::milliseconds duration);
    [[nodiscard]] RulePointer silencer();

    // Lets a reordered message follow without waiting for another to overtake it.
    void stop_reordering();

    // What was staged is committed, and may go.
    void release();

    // What was staged must not be seen after all.
    void retract();

    // Forgets what is being held back.
    void abandon_queue();

    // Writes whatever is due.
    void pump();

    [[nodiscard]] bool is_holding_back() const { return !queue_.empty(); }
    [[nodiscard]] std::size_t size() const { return staged_.size() + queued_bytes_; }

private:
    struct Pace {
        std::chrono::milliseconds delay{};
        std::size_t piece_bytes = std::string::npos;
        std::chrono::milliseconds pause{};  // between pieces
        std::weak_ptr<const Rule> rule{};   // without which it holds no longer
    };

    struct Stretch {
        std::string bytes;
        Pace pace;
        SteadyTime due;
        std::size_t sent = 0;
    };

    std::optional<std::chrono::milliseconds> finish_unusual(std::size_t start,
                                                            const RulePointer& fault);
    std::chrono::milliseconds apply(const RulePointer& fault, std::size_t start);
    void enqueue(std::size_t start, std::size_t end, const Pace& pace, SteadyTime now);

    Link& link_;
    const Machine& machine_;
    std::string staged_;
    std::vector<std::pair<std::size_t, Pace>> paces_;  // each holds from that place in staged_ on
    std::string overtaken_;
    std::list<Stretch> queue_;
    std::size_t queued_bytes_ = 0;
    std::weak_ptr<const Rule> silencer_;
    SteadyTime silent_until_;
};

}  // namespace jxtp
