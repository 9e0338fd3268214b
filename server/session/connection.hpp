// A connection in any protocol, put together from its turns, its screen of rules, its wire and its
// record. It holds its output until the commit, and knows nothing of trading.
#pragma once

#include "server/session/connection_record.hpp"
#include "server/session/screen.hpp"
#include "server/session/turns.hpp"

namespace jxtp {

class Connection : public Peer {
public:
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection() override;

    [[nodiscard]] const SessionInfo& info() const { return record_.info(); }
    [[nodiscard]] Switchboard& board() const { return board_; }
    [[nodiscard]] const Screen& screen() const { return screen_; }
    ConnectionRecord& record() { return record_; }
    [[nodiscard]] bool is_closing() const { return is_closing_; }

    void on_backlog_cleared() override { await_commit(); }
    void on_wake() override;

    // The server is about to stop; one more batch follows.
    virtual void on_stop() {}

    // The batch is lost: says so instead of what was prepared, if it can, and closes. By default it
    // cannot, since a FIX number given out now could be given again after the restart.
    virtual void abandon(const Refusal& failure);

    // Whether so much is waiting for the client that quotes should be left out.
    [[nodiscard]] bool is_behind() const;

    // Whether a rule is holding back or losing what the client is sent.
    bool is_disturbed() {
        return wire_.is_holding_back() || overtaking_ || wire_.silencer() != nullptr;
    }

    // Runs the rules on the message being served.
    Verdict admit(const Subject& subject);

    // For a long answer to the message being served. Other clients are served meanwhile.
    void answer_in_slices(std::function<Rest()> slice) {
        turns_.answer_in_slices(std::move(slice));
    }

    // What such an answer tells of is about to be replaced.
    void complete_answer();

    void review_delays() {
        check_overtaking();
        if (wire_.is_holding_back()) {
            await_commit();
        }
    }

    // What is needed to answer the message being served after its turn is over.
    struct OpenRequest {
        ServedRequest request;
        RulePointer rule;
    };
    [[nodiscard]] OpenRequest leave_open() const {
        return {record_.request(), screen_.request_rule()};
    }

    void note_login(AccountId account);

    // For the lockstep clock. No rule touches the question, and it follows all that is owed.
    Lockstep::Seat& seat() { return seat_; }
    void ask_if_done(std::int64_t step);
    void resume();
    [[nodiscard]] bool is_holding_back() const { return wire_.is_holding_back(); }

    // Closes at the end of the batch, without waiting for messages that a rule holds back.
    void drop();

    // The batch is committed: writes the output, and asks for more input.
    void release();

protected:
    Connection(Switchboard& board, Link& link, Protocol protocol);

    // Calls serve_one() for as long as this client's turn lasts.
    void serve();

    // Closes once all that has been said is written.
    void close_soon();

    // The same, because the client has closed its side.
    void follow_client_out();

    // Whether what it has sent waits for its turn under the lockstep clock.
    [[nodiscard]] bool is_held() const { return turns_.is_parked(); }

    // Forgets what has been prepared since the last commit.
    void retract();

    // Makes `text` the message being served. It must hold no secret.
    void note_request(std::string_view text, bool is_recorded = false) {
        record_.begin_request(text, turns_.arrival(), is_recorded);
    }

    // Until `answer` returns, a reply is that request's.
    void reopen(const OpenRequest& open, const auto& answer) {
        record_.set_request(open.request);
        screen_.set_request_rule(open.rule);
        answer();
        end_request();
    }

    // The same in the middle of another request.
    void interject(const OpenRequest& open, const auto& answer) {
        const OpenRequest current = leave_open();
        record_.set_request(open.request);
        screen_.set_request_rule(open.rule);
        answer();
        record_.set_request(current.request);
        screen_.set_request_rule(current.rule);
    }

    // The client has asked something whose answer may tell it what became of its orders.
    void note_inquiry();

    // Has release() called at the end of this batch.
    void await_commit();

    // What the rules make of a message to the client.
    struct Treatment {
        RulePointer fault{};
        const FieldEdits* reply_edits = nullptr;  // of the rule that its request has met
    };
    Treatment treat(const Subject* subject, bool is_reply, MessageText message) {
        if (is_mute_) {
            return {};
        }
        const bool is_direct = is_reply && record_.request().is_unanswered;
        const Rule* rule = is_direct ? screen_.request_rule().get() : nullptr;
        return {screen_.fault_for(subject, is_direct, account_name_, info().protocol, message),
                rule != nullptr && rule->then.edits_reply ? &rule->then.edits : nullptr};
    }

    // `write(out, spoiling)` appends the message, spoiled so, and returns the text to record.
    // Returns false, without calling it, if it is too late to send.
    bool transmit(const RulePointer& fault, bool is_beat, bool is_reply, const auto& write) {
        if (is_mute_) {
            return false;
        }
        const std::size_t start = wire_.staged().size();
        const std::string_view text = write(wire_.staged(), spoiling_by(fault.get()));
        end_message(start, text, is_beat && !fault, is_reply, fault);
        return true;
    }

    // Whether the fault has the message wait, without a number, for the next report. If so, the
    // caller keeps it for send_overtaken().
    bool begin_overtaking(const RulePointer& fault, bool is_reply);
    [[nodiscard]] bool is_overtaking() const { return overtaking_.has_value(); }
    void end_overtaking();

    void wake_in(std::chrono::nanoseconds wait) {
        link_.wake_at(board_.time.machine().steady_time() + wait);
    }

    // To be called every second.
    void check_reading();

    // The same. Returns why the connection must close, if the client has left a message unfinished
    // for too long.
    std::optional<std::string> check_writing(bool is_within_message);

private:
    // Returns false if there is no whole message to serve.
    virtual bool serve_one() = 0;

    // Returns whether to read on. If not, it is asked again after a later batch.
    virtual bool after_release() = 0;

    virtual void on_closing(bool /*is_by_rule*/) {}

    virtual void send_step(std::int64_t /*step*/) {}

    // The rule is null if it has been removed.
    virtual void send_overtaken(const RulePointer& /*rule*/) {}

    void check_overtaking();

    [[nodiscard]] static Spoiling spoiling_by(const Rule* fault);
    void end_message(std::size_t start, std::string_view text, bool is_plain_beat, bool is_reply,
                     const RulePointer& fault);
    std::optional<std::chrono::milliseconds> finish_recorded(std::size_t start,
                                                             std::string_view text,
                                                             const RulePointer& fault);
    void end_request();
    void begin_closing(bool is_by_rule);
    void cut_off(bool is_by_rule);
    void finish_if_done();

    Switchboard& board_;
    Link& link_;
    Turns turns_;
    Wire wire_;
    Screen screen_;
    ConnectionRecord record_;
    Lockstep::Seat seat_;
    std::string_view account_name_;
    std::optional<std::pair<std::weak_ptr<const Rule>, SteadyTime>> overtaking_;  // until then
    bool had_long_backlog_ = false;
    bool is_awaiting_commit_ = false;
    bool is_closing_ = false;
    bool is_mute_ = false;
    bool is_closed_ = false;
};

}  // namespace jxtp
