// What is kept of one connection: who it is, its messages with their latencies, and its mistakes.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "server/session/switchboard.hpp"

namespace jxtp {

struct SessionInfo {
    std::int64_t id = 0;
    Protocol protocol = Protocol::jxtp;
    bool is_websocket = false;
    std::string address;
    Timestamp connected;
    std::optional<AccountId> account{};
    std::array<std::int64_t, 2> messages{};  // by direction
    std::string_view encoding{};             // of FIX, once it is known
};

// A client's message that is being served, or still waits for its answer.
struct ServedRequest {
    std::int64_t id = 0;  // in the traffic
    SteadyTime arrival;
    bool is_unanswered = false;
    std::chrono::milliseconds lateness{};  // of its reply, by a rule; the greatest if that is lost
};

class ConnectionRecord {
public:
    ConnectionRecord(Switchboard& board, SessionInfo info)
        : board_(board), info_(std::move(info)) {}

    [[nodiscard]] const SessionInfo& info() const { return info_; }
    void set_protocol(Protocol protocol) { info_.protocol = protocol; }
    void set_encoding(std::string_view encoding) { info_.encoding = encoding; }
    void set_account(AccountId account);

    // Makes `text` the message being served. It must hold no secret, and last until forget_text().
    // One that has waited for its turn was recorded when it came.
    void begin_request(std::string_view text, SteadyTime arrival, bool is_recorded);
    [[nodiscard]] std::string_view request_text() const { return request_text_; }
    void forget_text() { request_text_ = {}; }

    [[nodiscard]] const ServedRequest& request() const { return request_; }
    void set_request(const ServedRequest& request) { request_ = request; }
    void note_rule(const Rule& rule);

    Message& add_output(std::string_view text, const Rule* fault);

    // For the recording, which has messages as the client gets them. `bytes` are the message and
    // its copies in their encoding, and `delay` is absent if it is lost.
    void transcribe(std::string_view text, std::string_view bytes, const Rule* fault,
                    const std::optional<std::chrono::milliseconds>& delay);
    void transcribe_overtaken();
    void transcribe_close(std::string_view closer);

    // It is the direct reply, unless there has been one. `delay` is absent if it is lost.
    void note_reply(Message& message, const std::optional<std::chrono::milliseconds>& delay,
                    bool is_garbled = false);

    // A rule has put it off, and nothing else is to pass for it.
    void skip_reply(std::chrono::milliseconds lateness) {
        request_.is_unanswered = false;
        request_.lateness = lateness;
    }

    // The replies so far have been written, or else never will be.
    void note_latencies();
    void forget_replies() { replies_.clear(); }

    // These are about the message being served. A habit is listed once, and then only counted.
    void report(Mistake kind, std::string description, Severity severity = Severity::error) {
        add_finding(kind, std::move(description), severity);
    }
    void report_habit(Mistake kind, std::string_view topic, const auto& describe,
                      Severity severity = Severity::error) {
        if (!count_habit(kind, topic)) {
            remember_habit(kind, topic, add_finding(kind, describe(), severity));
        }
    }

private:
    struct Reply {
        std::int64_t request;
        std::int64_t id;
        SteadyTime asked;  // less any delay that a rule adds
    };

    Message& add(std::string_view text, Direction direction);
    std::int64_t add_finding(Mistake kind, std::string description, Severity severity);
    bool count_habit(Mistake kind, std::string_view topic);
    void remember_habit(Mistake kind, std::string_view topic, std::int64_t finding);

    Switchboard& board_;
    SessionInfo info_;
    ServedRequest request_;
    std::string_view request_text_;
    std::vector<Reply> replies_;
    std::string overtaken_;
    bool is_close_transcribed_ = false;
    std::map<std::uint64_t, std::int64_t> habits_;  // findings, by a hash of kind and topic
};

}  // namespace jxtp
