// The server's side of one JXTP connection: envelopes, sequence numbers and authentication.
// Bytes and time go in; requests and bytes come out.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "protocol/jxtp/framer.hpp"
#include "protocol/jxtp/messages.hpp"
#include "protocol/jxtp/requests.hpp"

namespace jxtp {

struct SessionOptions {
    bool nano = false;
    bool strict_seq = false;
};

struct Login {
    AccountId account;
    std::string_view secret;
};

struct Incoming {
    std::int64_t seq;
    Request request;
};

class Session {
public:
    // Says hello.
    Session(SessionOptions options, std::int64_t challenge, Timestamp now);

    void receive(std::string_view bytes) { framer_.feed(bytes); }
    void end_input() { framer_.end_input(); }

    // The next request for the exchange, valid until the session reads on. Messages that are bad
    // in themselves are rejected on the way.
    std::optional<Incoming> next(Timestamp now);

    // Answers an AUTH, and returns whether it succeeded. `login` is absent for an unknown account.
    bool authenticate(const Auth& auth, std::optional<Login> login, std::int64_t seq,
                      Timestamp now);

    void send(Body body, Timestamp time, std::optional<std::int64_t> reply_to = std::nullopt);

    [[nodiscard]] std::optional<AccountId> account() const { return account_; }

    // After too many failed logins nothing more is read, and the connection must close.
    [[nodiscard]] bool is_over() const { return failed_logins_ >= max_failed_logins; }

    [[nodiscard]] std::string_view output() const { return output_; }

    // The output was handed over.
    void clear_output();

    // The output must not be seen after all, so its sequence numbers are free again.
    void retract_output();

private:
    static constexpr int max_failed_logins = 3;

    std::optional<Incoming> read(Json message, Timestamp now);
    bool accept_seq(std::int64_t seq, Timestamp now);

    SessionOptions options_;
    std::int64_t challenge_;
    Framer framer_;
    Encoder encoder_;
    std::string output_;
    std::int64_t next_seq_ = 0;
    std::int64_t output_seq_ = 0;  // of the first message in output_
    std::int64_t client_seq_ = -1;
    std::optional<AccountId> account_;
    int failed_logins_ = 0;
};

}  // namespace jxtp
