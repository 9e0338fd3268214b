// Either side of one FIX connection, from its Logon on. Messages and time go in, and the
// host is told what to send, deliver and note.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "matching/values/types.hpp"
#include "protocol/fix/routing.hpp"
#include "protocol/fix/validator.hpp"
#include "protocol/fix/version.hpp"

namespace jxtp::fix {

struct SessionOptions {
    std::string begin_string;
    std::string our_id;
    std::string their_id;
    SubIds sub_ids{};
    std::optional<Version> application{};  // over FIXT; absent: whichever the client names
    std::shared_ptr<const Dictionary> xml{};
    Strictness strictness{};
    bool checks_frames = true;
    bool checks_fields = true;  // against the dictionary
    bool checks_comp_ids = true;
    std::optional<std::chrono::seconds> max_latency = std::chrono::seconds(120);
    std::chrono::seconds logout_timeout{2};
    int patience_percent = 120;  // of HeartBtInt: so much silence draws a TestRequest
    int time_decimals = 3;
    bool resets_on_logon = false;
    bool resets_on_logout = false;
    bool resets_on_disconnect = false;
    bool repeats_resend_requests = false;
    bool overlooks_low_numbers = false;  // instead of ending the session

    // Where QuickFIX is laxer or quieter than the standard, a session that stands in for it is too.
    bool follows_quickfix = false;

    // Its session tests also expect two of its faults: DefaultApplVerID in a BusinessMessageReject,
    // where no dictionary allows it, and a Logout answered whatever gap it shows.
    bool has_quickfix_faults = false;

    [[nodiscard]] const Dictionary& dictionary() const {
        return xml ? *xml : built_in_dictionary();
    }
    [[nodiscard]] Version version() const {
        return session_version(begin_string).value_or(Version::fix50);
    }
    [[nodiscard]] int decimals() const { return version() >= Version::fix42 ? time_decimals : 0; }
};

// What a 32-bit client can still count to.
constexpr std::int64_t max_seq = 2'147'483'647;

struct Numbers {
    std::int64_t next_in = 1;
    std::int64_t next_out = 1;
};

// What an initiator asks for. Its DefaultApplVerID is the options' `application`, or else the
// latest.
struct LogonRequest {
    std::chrono::seconds heartbeat{30};
    bool resets_numbers = false;
    bool names_next_expected = false;       // tag 789
    std::optional<std::string> password{};  // before FIX 4.3, it goes in RawData
    std::chrono::seconds timeout{10};
    std::string fields{};  // any others, those of the header first
};

struct Outgoing {
    std::string_view type;
    std::string_view fields;  // any further header fields, and then the body

    // For a message that goes again: the number and the time that it had.
    std::optional<std::int64_t> seq{};
    Expiration first_sent{};

    bool is_given = false;  // by a tester, so it is sent and kept as it is
};

// The header, from MsgType on, and then the message's own fields.
void append_fields(std::string& out, const SessionOptions& options, const Outgoing& message,
                   std::int64_t seq, Expiration now);

enum class Lapse : std::uint8_t {
    malformed,
    gap,
    gap_at_logon,
    repeat,
    clock,
    logon,
    unknown_tag,
    silence
};

class SessionHost {
public:
    virtual ~SessionHost() = default;

    // They outlast the connection.
    virtual Numbers& numbers() = 0;
    virtual void reset_numbers() = 0;

    // Unless it has a number already, it takes the next one, and is kept if it is to be resent.
    virtual void send(const Outgoing& message) = 0;

    // The kept messages in that range, in order and with their numbers. Returns false, having
    // visited none, if they cannot be read yet; continue_resend() then asks again.
    virtual bool read_sent(std::int64_t first, std::int64_t last,
                           const std::function<void(const Outgoing&)>& visit) = 0;

    virtual void deliver(const Message& message) = 0;
    virtual void note(Lapse lapse, const std::string& description) = 0;
    virtual void close() = 0;
};

class Session {
public:
    // An acceptor's host has made sure that the client is who it says.
    Session(const SessionOptions& options, SessionHost& host, Timestamp now)
        : options_(options), host_(host), last_sent_(now), last_received_(now) {}

    // Makes this side the initiator.
    void log_on(const LogonRequest& request, Timestamp now);

    // An acceptor's first must be a Logon.
    void receive(const Message& message, Timestamp now);

    // A message that came early and whose turn it now is, to be received again.
    std::optional<std::string> take_queued();

    // A long resend goes out a slice at a time, and nothing is to be received until it has.
    [[nodiscard]] bool is_resending() const { return resend_next_ <= resend_last_; }
    void continue_resend(Timestamp now);

    // Sends what is due, and returns when something may be due next.
    Timestamp tick(Timestamp now);

    // For the host to call for every message that it sends.
    void note_sent(Timestamp now) { last_sent_ = now; }

    // The other side is not being listened to, so it cannot be silent.
    void excuse_silence(Timestamp now) { last_received_ = now; }

    void reject(const Message& message, const Violation& violation);

    // BusinessMessageReject, or before FIX 4.2 a Reject.
    void reject_business(const Message& message, int reason, std::string_view text,
                         std::string_view id = "");

    // Treats the message being delivered as lost, so that the client must send it again.
    void ask_again(std::int64_t seq);

    // A silent refusal sends no Logout.
    void refuse_logon(const Message& logon, const std::string& reason, bool is_silent);

    // `route` is the way_back() of a message that the Logout answers.
    void log_out(std::string_view text, Timestamp now, std::string_view route = "");

    [[nodiscard]] bool is_logged_on() const { return state_ == State::logged_on; }
    [[nodiscard]] bool has_logged_on() const { return has_logged_on_; }
    [[nodiscard]] Version application() const { return application_; }

private:
    enum class State : std::uint8_t { awaiting_logon, logged_on, logging_out, closed };

    // The client's, which is answered once the gap before it is filled.
    struct EarlyLogout {
        std::int64_t seq;
        std::string route;
    };

    // Our Logon, until it is answered.
    struct SentLogon {
        std::int64_t seq;
        bool asks_reset;
        Timestamp deadline;
    };

    // session.cpp
    std::optional<Violation> violation_in(const Message& message);
    bool check_envelope(const Message& message, Timestamp now);
    [[nodiscard]] std::optional<int> misnamed_tag(const Message& message) const;
    bool check_sequence(const Message& message, std::int64_t seq, Timestamp now);
    bool check_duplicate(const Message& message, Timestamp now);
    void queue(std::int64_t seq, std::string_view text);
    void on_sequence_reset(const Message& message, std::int64_t seq, Timestamp now);
    void on_resend_request(const Message& message, std::int64_t seq);
    void on_logout(const Message& message, std::int64_t seq);
    void answer_logout(std::string_view route);
    void end_logout();
    void resend(std::int64_t first, std::int64_t last);
    void resend_slice();
    void request_resend(std::int64_t first);
    void notice_gap(std::int64_t seq, Lapse lapse = Lapse::gap);
    void refuse_too_low(std::int64_t seq, std::string_view route = "");
    void send(std::string_view type, std::string_view fields);
    void close();

    // logon.cpp
    void on_logon(const Message& message, Timestamp now);
    bool check_logon(const Message& message, Timestamp now);
    void on_refusal(const Message& message);
    void start_from_one();
    void accept_logon(const Message& message, std::int64_t seq);
    void answer_logon(const Message& message);
    [[nodiscard]] std::string route_of_refusal(const Message& logon) const;
    Timestamp await_answer(Timestamp deadline, Timestamp now);

    [[nodiscard]] std::optional<std::string> lateness_of(const Message& message,
                                                         Timestamp now) const;

    const SessionOptions& options_;
    SessionHost& host_;
    State state_ = State::awaiting_logon;
    bool is_initiator_ = false;
    bool has_logged_on_ = false;
    Version application_ = Version::fix44;
    std::chrono::milliseconds heartbeat_{};
    Timestamp last_sent_;
    Timestamp last_received_;
    Timestamp logout_deadline_;
    std::optional<SentLogon> sent_logon_;
    std::optional<EarlyLogout> early_logout_;
    bool is_testing_ = false;
    bool has_asked_for_resend_ = false;
    bool is_replaying_ = false;       // the next message comes from the queue
    std::int64_t awaited_until_ = 0;  // the last number that our ResendRequest must bring
    std::int64_t resend_next_ = 1;    // the first number that has not been read for the resend
    std::int64_t resend_last_ = 0;
    std::int64_t resend_gap_ = 1;  // the first that has been neither sent again nor filled
    std::map<std::int64_t, std::string> queue_;  // empty for one that has had its effect
    std::size_t queued_bytes_ = 0;
    std::vector<int> unknown_tags_;
};

}  // namespace jxtp::fix
