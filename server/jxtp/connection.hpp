// One JXTP client: feeds its session from the link, and holds its output until the commit.
#pragma once

#include "protocol/jxtp/session.hpp"
#include "server/net/link.hpp"

namespace jxtp {

class JxtpGateway;

class JxtpConnection final : public Peer {
public:
    JxtpConnection(JxtpGateway& gateway, Link& link, SessionOptions options, Timestamp now);
    ~JxtpConnection() override;

    void on_input(std::string_view bytes) override;
    void on_end_of_input() override;
    void on_backlog_cleared() override { await_commit(); }
    void on_second() override;

    void send(Body body, Timestamp time, std::optional<std::int64_t> reply_to = std::nullopt);

    // Whether so much is waiting for the client that quotes should be left out.
    [[nodiscard]] bool is_behind() const;

    // The batch is committed: writes the output, and asks for more input.
    void release();

    // The batch is lost: says so instead of what was prepared, and closes.
    void abandon(const Refusal& failure, Timestamp now);

    Session& session() { return session_; }
    [[nodiscard]] const std::string& address() const { return link_.remote_address(); }

private:
    void serve();
    void await_commit();
    void flush();

    JxtpGateway& gateway_;
    Link& link_;
    Session session_;
    std::optional<Turn> next_turn_ = Turn::with_new_bytes;
    bool is_awaiting_commit_ = false;
    bool is_closing_ = false;
    bool is_closed_ = false;
};

}  // namespace jxtp
