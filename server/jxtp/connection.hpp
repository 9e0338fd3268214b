// One JXTP client: feeds its session from the link, and notes the mistakes in its envelopes.
#pragma once

#include "protocol/jxtp/session.hpp"
#include "server/trading/order_entry.hpp"

namespace jxtp {

class JxtpGateway;

class JxtpConnection final : public Connection {
public:
    JxtpConnection(JxtpGateway& gateway, Switchboard& board, Sequencer& sequencer, Link& link);
    ~JxtpConnection() override;

    void on_input(std::string_view bytes) override;
    void on_end_of_input() override;
    void on_second() override;
    void abandon(const Refusal& failure) override;

    // `edits` are those of a rule that has caused the message.
    void send(Body body, Timestamp time, const FieldEdits* edits = nullptr) {
        write(body, time, false, edits);
    }

    // Answers the message being served.
    void reply(Body body, Timestamp time, const FieldEdits* edits = nullptr) {
        write(body, time, true, edits);
    }
    void reply(Body body) { reply(body, board().time.now()); }

    // For a message whose answer comes after those of later ones.
    struct Unanswered {
        OpenRequest request;
        std::optional<std::int64_t> seq;
    };
    Unanswered put_off_reply() {
        has_put_off_reply_ = true;
        return {leave_open(), request_seq_};
    }
    [[nodiscard]] bool has_put_off_reply() const { return has_put_off_reply_; }
    void reply_late(const Unanswered& request, Body body, const FieldEdits* edits);

    Session& session() { return session_; }
    OrderEntry& orders() { return orders_; }

private:
    bool serve_one() override;
    bool after_release() override;
    void on_closing(bool is_by_rule) override;
    void send_step(std::int64_t step) override;
    void send_overtaken(const RulePointer& rule) override;

    // A message that only lacks its seq.
    struct Draft {
        std::string text;
        Timestamp time;
        std::optional<std::int64_t> reply_to;
        Edits edits;
        bool is_beat = false;
    };

    void write(Body body, Timestamp time, bool is_reply, const FieldEdits* edits);
    void write_treated(Body body, Draft draft, const Treatment& treatment, bool is_reply);
    void write_draft(const Draft& draft, const RulePointer& fault, bool is_reply);
    void inspect(const Incoming& incoming);
    void inspect_time(std::string_view text);

    JxtpGateway& gateway_;
    Session session_;
    OrderEntry orders_;
    std::optional<std::int64_t> request_seq_;
    Draft overtaken_;
    std::int64_t released_seq_ = 0;  // the first that has not been released
    bool has_put_off_reply_ = false;
};

}  // namespace jxtp
