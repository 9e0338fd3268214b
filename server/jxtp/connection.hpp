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

    void send(Body body, Timestamp time);

    // Answers the message being served.
    void reply(Body body, Timestamp time);
    void reply(Body body) { reply(body, board().time.now()); }

    Session& session() { return session_; }
    OrderEntry& orders() { return orders_; }

private:
    bool serve_one() override;
    bool after_release() override;
    void on_closing(bool /*is_by_rule*/) override { orders_.cancel_tethered(); }

    void write(Body body, Timestamp time, bool is_reply);
    void inspect(const Incoming& incoming);
    void inspect_time(std::string_view text);

    JxtpGateway& gateway_;
    Session session_;
    OrderEntry orders_;
    std::optional<std::int64_t> request_seq_;
    std::int64_t released_seq_ = 0;  // the first that has not been released
};

}  // namespace jxtp
