// Pairs two servers' answers to one client, and tells where they differ.
#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <set>

#include "tools/logs/field_values.hpp"

namespace jxtp {

enum class Source : std::uint8_t { upstream, mirror };

class Comparison {
public:
    using Report = std::function<void(const std::string& difference)>;
    using Time = std::chrono::steady_clock::time_point;

    // `ignored` names more fields that may differ.
    Comparison(const fix::Vocabulary& vocabulary, const std::vector<std::string>& ignored,
               Report report);

    void note_request(const LogEntry& request);
    void add(Source source, const LogEntry& answer, Time now);

    // Tells of the answers from before then that still have no partner.
    void expire(Time before);
    [[nodiscard]] bool is_waiting() const { return !waiting_.empty(); }

    // For an order id that the upstream made up: the mirror's, or nothing while that is unknown.
    // Any other id stays as it is.
    [[nodiscard]] std::optional<std::string> mirrored_id(std::string_view id) const;

private:
    struct Answer {
        Source source;
        Time time;
        std::string title;
        FieldValues values;
    };

    // The ids that one server has made up, and the request that each goes back to.
    struct MadeUp {
        std::map<std::string, std::string, std::less<>> requests;
        std::map<std::string, std::string, std::less<>> ids;

        void add(std::string_view id, std::string_view request);
    };

    // Each returns what pairs it with the other server's, or nothing if it is not compared.
    std::optional<std::string> read_fix(const fix::Message& message, Answer& answer);
    std::optional<std::string> read_jxtp(Json message, Answer& answer);
    void compare(const Answer& upstream, const Answer& mirror) const;

    const fix::Vocabulary& vocabulary_;
    std::set<std::string, std::less<>> ignored_;
    Report report_;
    std::map<std::string, std::deque<Answer>> waiting_;  // each queue is from one source
    std::set<std::string, std::less<>> unnamed_orders_;  // by seq
    std::set<std::string, std::less<>> snapshots_;       // the ids of FIX requests for one
    std::array<MadeUp, 2> made_up_;
};

}  // namespace jxtp
