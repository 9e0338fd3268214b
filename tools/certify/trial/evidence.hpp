// What an episode says about one order, or about one instrument's orders.
#pragma once

#include "tools/certify/trial/blotter.hpp"

namespace jxtp::certify {

// Whether the fact bears on the difference.
[[nodiscard]] bool bears_on(const Fact& fact, const Difference& difference, const Blotter& blotter);

class Evidence {
public:
    Evidence(const Difference& difference, const Blotter& blotter, const Story& story);

    [[nodiscard]] const std::vector<Fact>& facts() const { return facts_; }

    // The latest, or null.
    [[nodiscard]] const Fact* last(Fact::Kind kind) const;
    [[nodiscard]] bool has(Fact::Kind kind) const { return last(kind) != nullptr; }

    // For any order. A position's own facts are only its fills.
    [[nodiscard]] bool has_in_episode(Fact::Kind kind) const;

    [[nodiscard]] bool has(Mishap mishap) const;
    [[nodiscard]] bool has_refusal() const;
    [[nodiscard]] bool has_joined_reports() const;

    // Whether the client has lost a connection, or had to wait for an answer.
    [[nodiscard]] bool has_outage() const;
    [[nodiscard]] bool has_wait() const;

    // If the way that the news came explains why the client lacks it. `news` is such as "the fill".
    [[nodiscard]] std::optional<Failure> why_missed(std::string_view news) const;

    // The same for why the client has counted it more than once.
    [[nodiscard]] std::optional<Failure> why_repeated(std::string_view news) const;

private:
    [[nodiscard]] bool has_entry(const std::function<bool(const Entry&)>& test) const;
    [[nodiscard]] bool was_resent() const;

    Episode episode_;
    std::vector<Fact> facts_;
    std::set<std::string, std::less<>> ids_;
};

}  // namespace jxtp::certify
