// Whether the client keeps the session's rules, and what it does that is only unwise.
#pragma once

#include "tools/certify/trial/story.hpp"

namespace jxtp::certify {

class Conduct {
public:
    explicit Conduct(const Story& story) : story_(story) {}

    // Reads what is new in the story and in the findings. Throws Failure for a broken rule.
    void review(const Findings& findings);

    // The exchange is gone, with its numbers for findings.
    void note_stop() { last_finding_ = 0; }

    // We have not listened for a while, so the client's silence proves nothing.
    void note_stall() { has_stalled_ = true; }

    void warn(std::string_view kind, std::string_view description);
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

    // The latest finding that explains why a request was refused, if there has been one since this
    // was last called.
    std::optional<Finding> take_refusal() { return std::exchange(refusal_, std::nullopt); }

    // If the exchange is still waiting for a resend.
    [[nodiscard]] std::optional<Failure> unanswered_resend_request() const;

private:
    void review(const Entry& entry);
    void review(const Finding& finding);
    [[nodiscard]] bool skips_number(const Finding& finding) const;
    [[nodiscard]] std::string_view why_too_low(const Finding& finding) const;

    const Story& story_;
    std::size_t reviewed_entries_ = 0;
    std::int64_t last_finding_ = 0;
    std::vector<std::string> warnings_;
    std::vector<std::string> warned_kinds_;
    std::optional<Finding> refusal_;
    std::optional<std::int64_t> silence_began_;  // that the client has not reacted to
    bool has_stalled_ = false;
};

}  // namespace jxtp::certify
