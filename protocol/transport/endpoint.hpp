// One side of a FIX session that lives in memory, without sockets: bytes and time go in, and bytes
// and application messages come out. Its numbers and its sent messages outlast a connection.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <string>

#include "protocol/fix/session.hpp"
#include "protocol/transport/transport.hpp"

namespace jxtp::fix {

class Endpoint final : private SessionHost {
public:
    // Each may be left empty. They may send, but not connect or disconnect.
    struct Handlers {
        // Each application message once, in the order of the numbers.
        std::function<void(const Message&)> deliver{};

        // Every message as it arrives, whatever the session then makes of it.
        std::function<void(const Message&)> observe{};

        // Why bytes were discarded. The gap that they leave brings their messages again.
        std::function<void(const std::string&)> discard{};

        std::function<void(Lapse, const std::string&)> note{};
    };

    // What is not kept is answered with a gap fill when it is asked for again.
    enum class Memory : std::uint8_t { keeps_messages, keeps_latest, keeps_numbers_only };

    Endpoint(SessionOptions options, Handlers handlers, Memory memory = Memory::keeps_messages);
    Endpoint(const Endpoint&) = delete;
    Endpoint& operator=(const Endpoint&) = delete;

    // For each new connection. What the last one had not yet written is dropped.
    void connect(const LogonRequest& request, Timestamp now);
    void disconnect();

    // The same for an acceptor. It takes its version and its names from the client's Logon, and the
    // first time its numbers too.
    void accept(bool is_websocket);

    void receive(std::string_view bytes, Timestamp now);

    // Sends what is due, and returns when something may be due next.
    Timestamp tick(Timestamp now);

    // An application message. Unless it is logged on, the message is only numbered and kept, and
    // goes when the other side notices the gap.
    void send(std::string_view type, std::string_view fields, Timestamp now);

    void log_out(std::string_view text, Timestamp now);

    // The caller removes what it has written.
    std::string& output() { return output_; }

    // False once the session has ended, when the caller should write the rest and close.
    [[nodiscard]] bool is_connected() const { return (session_ || is_accepting_) && !is_closed_; }
    [[nodiscard]] bool is_logged_on() const { return session_ && session_->is_logged_on(); }

    Numbers& numbers() override { return numbers_; }

private:
    struct Kept {
        std::int64_t seq;
        Expiration time;
        std::string type;
        std::string fields;
    };

    void take(std::string_view text, bool is_new);
    void adopt_logon();

    void reset_numbers() override;
    void send(const Outgoing& message) override;
    bool read_sent(std::int64_t first, std::int64_t last,
                   const std::function<void(const Outgoing&)>& visit) override;
    void deliver(const Message& message) override;
    void note(Lapse lapse, const std::string& description) override;
    void close() override { is_closed_ = true; }

    SessionOptions options_;
    Handlers handlers_;
    Memory memory_;
    Numbers numbers_;
    std::deque<Kept> kept_;
    std::size_t kept_bytes_ = 0;

    std::unique_ptr<Session> session_;
    bool is_accepting_ = false;
    bool is_closed_ = false;
    Timestamp now_;
    Transport transport_;
    Message message_;
    std::string fields_;
    std::string plain_;
    std::string output_;
};

}  // namespace jxtp::fix
