// A client's side of JXTP, without a socket. The blocking client and the coroutine one drive it.
#pragma once

#include <jxtp/client.hpp>

#include "matching/values/json/framer.hpp"
#include "matching/values/json/writer.hpp"
#include "tools/library/client_socket.hpp"
#include "tools/library/inbox.hpp"

namespace jxtp::client {

// Far past any server's limit, which is the server's to enforce.
constexpr std::size_t max_request_depth = 256;

using Deadline = std::chrono::steady_clock::time_point;

[[nodiscard]] Deadline deadline_in(std::chrono::milliseconds timeout);

class Dialogue {
public:
    Dialogue(Options options, ServerAddress server);

    [[nodiscard]] const Options& options() const { return options_; }
    [[nodiscard]] const ServerAddress& server() const { return server_; }

    void feed(std::string_view bytes);
    Inbox& inbox() { return inbox_; }

    // Takes the first message, if one has come in time, and throws unless it is a hello.
    void greet(std::optional<Message> first);
    [[nodiscard]] Error no_greeting(const Error& cause) const;
    [[nodiscard]] const Message& hello() const { return hello_; }

    [[nodiscard]] Request auth(std::string_view account, std::string_view secret) const;

    // For the options' account. check_login() throws if its reply is a refusal.
    [[nodiscard]] Request first_login() const;
    static void check_login(std::string_view account, const Message& reply,
                            std::string_view advice = "");

    // Adds to the output, and returns the request's seq.
    std::int64_t queue(const Request& request);

    // A quicker way, for one whose reply will not be claimed.
    JsonWriter begin_message(std::string_view type);
    std::int64_t end_message();

    // What is yet to be written. The driver removes what it has.
    std::string& output() { return output_; }

    // When the server will have been silent for too long.
    [[nodiscard]] Deadline silent_at() const { return silent_at_; }

    // These throw if it is time to give up. The driver reads what it can before it asks.
    void check_silence();
    void check_backlog() const;
    void check_patience(std::int64_t seq, Deadline deadline) const;

private:
    Options options_;
    ServerAddress server_;
    Framer framer_;
    JsonParser parser_{max_request_depth};
    Inbox inbox_;
    Message hello_;
    std::string output_;
    std::int64_t next_seq_ = 0;
    Deadline silent_at_;
};

}  // namespace jxtp::client
