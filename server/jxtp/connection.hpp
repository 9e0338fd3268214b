// One JXTP client: feeds its session from the link, and notes the mistakes in its envelopes.
#pragma once

#include "protocol/jxtp/session.hpp"
#include "server/session/connection.hpp"

namespace jxtp {

class JxtpGateway;

class JxtpConnection final : public Connection {
public:
    JxtpConnection(JxtpGateway& gateway, Exchange& exchange, Link& link);
    ~JxtpConnection() override;

    void on_input(std::string_view bytes) override;
    void on_end_of_input() override;
    void on_second() override;

    void send(Body body, Timestamp time);

    // Answers the message being served.
    void reply(Body body, Timestamp time);
    void reply(Body body) { reply(body, exchange().sequencer.now()); }

    Session& session() { return session_; }

private:
    bool serve_one() override;
    void skip_sequence_numbers(std::int64_t count) override;
    void garble(std::span<char> message, const Rule& rule) override;
    void after_release() override;
    void tell_failure(const Refusal& failure) override;

    void inspect(const Incoming& incoming);
    void inspect_time(std::string_view text);

    JxtpGateway& gateway_;
    Session session_;
    std::optional<std::int64_t> request_seq_;
    std::int64_t released_seq_ = 0;  // the first that has not been released
};

}  // namespace jxtp
