// What a trading connection does in any protocol: it takes turns, records its traffic, obeys the
// rules, and holds its output until the commit.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "server/app/exchange.hpp"
#include "server/net/link.hpp"
#include "server/session/rules/wire.hpp"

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

// What the rules make of a client's message.
struct Verdict {
    bool goes_ahead = true;
    const Rule* outcome = nullptr;  // one that the caller must carry out
};

class Connection : public Peer {
public:
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection() override;

    [[nodiscard]] const SessionInfo& info() const { return info_; }

    void on_backlog_cleared() override { await_commit(); }
    void on_wake() override;

    // The server is about to stop; one more batch follows.
    virtual void on_stop() {}

    // Whether so much is waiting for the client that quotes should be left out.
    [[nodiscard]] bool is_behind() const;

    // Runs the rules on the message being served. A wire fault is kept for its direct reply.
    Verdict screen(const Subject& subject);

    // These are about the message being served. A habit is listed once, and then only counted.
    void report(Mistake kind, std::string description, Severity severity = Severity::error);
    void report_habit(Mistake kind, std::string_view topic, const auto& describe,
                      Severity severity = Severity::error) {
        if (!count_habit(kind, topic)) {
            remember_habit(kind, topic, add_finding(kind, describe(), severity));
        }
    }

    // `changed_order` is the id that a cancel or an amendment names.
    void note_refusal(const Refusal& refusal, std::string_view changed_order = {});

    // The message would have given an order this id, and has not been carried out.
    void note_lost_id(std::string_view id);

    // The message has cancelled the order that it names so.
    void note_cancel(std::string_view order);

    // For a long answer to the message being served. `slice` is called now, and at each turn until
    // it returns true. Other clients are served meanwhile, and this one's next message waits.
    void answer_in_slices(std::function<bool()> slice);

    // What such an answer tells of is about to be replaced.
    void complete_answer();

    void review_delays() {
        if (wire_.is_holding_back()) {
            await_commit();
        }
    }

    // The account's own setting can also ask for cancel-on-disconnect.
    void note_login(AccountId account, bool cancels_on_disconnect);

    // For an order that it is about to place.
    Tether tether_order();

    // Closes at the end of the batch, without waiting for messages that a rule holds back.
    void drop();

    // The batch is committed: writes the output, and asks for more input.
    void release();

    // The batch is lost: says so instead of what was prepared, and closes.
    void abandon(const Refusal& failure);

protected:
    Connection(Exchange& exchange, Link& link, Protocol protocol);

    [[nodiscard]] Exchange& exchange() const { return exchange_; }

    // Calls serve_one() for as long as this client's turn lasts.
    void serve();

    // Closes once all that has been said is written.
    void close_soon();

    // Makes `text` the message being served. It must hold no secret.
    void note_request(std::string_view text);

    // The same for a message that was recorded when it came, and has waited for its turn.
    void resume_request(std::string_view text);

    // What is needed to answer the message being served after its turn is over.
    struct OpenRequest {
        std::int64_t id = 0;
        RulePointer rule;
        std::chrono::steady_clock::time_point arrived;
    };
    [[nodiscard]] OpenRequest leave_open() const {
        return {request_, request_rule_, input_arrived_};
    }

    // Until `answer` returns, a reply is that request's.
    void reopen(const OpenRequest& request, const auto& answer) {
        const SteadyTime arrived = std::exchange(input_arrived_, request.arrived);
        request_ = request.id;
        request_rule_ = request.rule;
        is_unanswered_ = true;
        answer();
        end_request();
        input_arrived_ = arrived;
    }

    void set_protocol(Protocol protocol) { info_.protocol = protocol; }
    void set_encoding(std::string_view encoding) { info_.encoding = encoding; }

    // Has release() called at the end of this batch.
    void await_commit();

    // Sends what `write` appends to the string that it is given, subject to the rules.
    // Returns false, without calling it, if the connection is past sending.
    bool transmit(const Subject* subject, bool is_reply, const auto& write) {
        if (is_mute_) {
            return false;
        }
        const RulePointer fault = begin_message(subject, is_reply);
        const std::size_t start = wire_.staged().size();
        write(wire_.staged(), fault.get());
        end_message(start, subject, is_reply, fault);
        return true;
    }

    void wake_in(std::chrono::nanoseconds wait) {
        link_.wake_at(std::chrono::steady_clock::now() + wait);
    }
    [[nodiscard]] bool is_closing() const { return is_closing_; }

    // To be called every second.
    void check_reading();

    // The same. Returns why the connection must close, if the client has left a message unfinished
    // for too long.
    std::optional<std::string> check_writing(bool is_within_message);

private:
    using SteadyTime = std::chrono::steady_clock::time_point;

    // Returns false if there is no whole message to serve.
    virtual bool serve_one() = 0;
    virtual void skip_sequence_numbers(std::int64_t count) = 0;
    virtual void garble(std::span<char> message, const Rule& rule) = 0;
    virtual void append_copy(std::string& out, std::string_view message) { out += message; }
    // What the traffic record keeps of the message that has just been written.
    virtual std::string_view shown(std::string_view message) { return message; }

    // If not, no more is read until a later batch finds that it is.
    [[nodiscard]] virtual bool is_ready_for_input() const { return true; }
    virtual void after_release() = 0;
    virtual void on_closing() {}

    // Takes back the sequence numbers used since the last release, and tells the client why.
    virtual void tell_failure(const Refusal& failure) = 0;

    struct Acknowledgement {
        std::int64_t request;
        std::int64_t reply;
        SteadyTime asked;  // less any delay that a rule adds
    };

    RulePointer fire(const Subject& subject);
    RulePointer begin_message(const Subject* subject, bool is_reply);
    void end_message(std::size_t start, const Subject* subject, bool is_reply,
                     const RulePointer& fault);
    Message& record(std::string_view text, Direction direction);
    void note_latencies();
    std::int64_t add_finding(Mistake kind, std::string description, Severity severity);
    bool count_habit(Mistake kind, std::string_view topic);
    void remember_habit(Mistake kind, std::string_view topic, std::int64_t finding);
    [[nodiscard]] Severity severity_of(const Refusal& refusal,
                                       std::string_view changed_order) const;
    [[nodiscard]] bool has_cancelled(std::string_view order) const;
    void cut_off();
    void cancel_tethered();
    void end_request();
    void answer_slice();
    void finish_if_done();

    Exchange& exchange_;
    Link& link_;
    SessionInfo info_;
    Wire wire_;
    std::optional<Turn> next_turn_ = Turn::with_new_bytes;
    SteadyTime input_arrived_;
    std::int64_t request_ = 0;  // the message being served, by its id in the traffic
    std::string_view request_text_;
    bool names_open_order_ = false;
    bool is_unanswered_ = false;
    RulePointer request_rule_;
    std::function<bool()> next_slice_;
    int unfinished_seconds_ = 0;
    std::vector<Acknowledgement> acknowledgements_;
    std::map<std::uint64_t, std::int64_t> habits_;  // findings, by a hash of kind and topic
    std::vector<AccountId> tethered_;               // the accounts whose orders its end may cancel
    std::array<std::uint64_t, 32> recent_cancels_{};  // hashes of the orders' ids
    std::size_t cancels_ = 0;
    bool has_suffered_fault_ = false;
    bool cancels_on_disconnect_ = false;
    bool has_unserved_input_ = false;
    bool had_long_backlog_ = false;
    bool is_awaiting_commit_ = false;
    bool is_closing_ = false;
    bool is_mute_ = false;
    bool is_closed_ = false;
};

}  // namespace jxtp
