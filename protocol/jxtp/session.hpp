// The server's side of one JXTP connection: envelopes, sequence numbers and authentication.
// Bytes go in and requests come out; bodies go in and lines come out.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "matching/values/json/framer.hpp"
#include "protocol/jxtp/messages.hpp"
#include "protocol/jxtp/requests.hpp"

namespace jxtp {

struct SessionOptions {
    bool nano = false;
    bool strict_seq = false;
    std::size_t max_bytes = max_message_bytes;
    std::size_t max_depth = JsonParser::default_depth;
};

struct Login {
    AccountId account;
    std::string_view secret;
    bool takes_any_key = false;
};

// One message from the client. It holds until the session reads on.
struct Incoming {
    std::string_view text;
    std::optional<Json> json{};  // absent if the text is not JSON
    std::optional<std::int64_t> seq{};
    std::int64_t skipped_seqs = 0;
    std::string_view time{};
    std::vector<std::string_view> ignored_fields{};
    Request request{};
};

class Session {
public:
    Session(SessionOptions options, std::int64_t challenge)
        : options_(options), challenge_(challenge), framer_(options.max_bytes, options.max_depth) {}

    [[nodiscard]] std::int64_t challenge() const { return challenge_; }

    void receive(std::string_view bytes) { framer_.feed(bytes); }
    void receive_frame(std::string_view bytes) { framer_.feed_frame(bytes); }
    void end_input() { framer_.end_input(); }

    [[nodiscard]] bool is_within_message() const { return framer_.is_within_message(); }

    // Nothing if more bytes are needed.
    std::optional<Incoming> next();

    // `login` is absent for an unknown account.
    std::optional<Refusal> authenticate(const Auth& auth, std::optional<Login> login);

    // Appends the body to `out` as a line, with its envelope.
    void write(Body body, Timestamp time, std::optional<std::int64_t> reply_to, std::string& out);

    // The next message's seq. Setting it leaves a gap, or takes back what was never sent.
    [[nodiscard]] std::int64_t next_seq() const { return next_seq_; }
    void set_next_seq(std::int64_t seq) { next_seq_ = seq; }

    [[nodiscard]] std::optional<AccountId> account() const { return account_; }

    // For a login that the server has refused without looking at its key.
    void count_failed_login() { ++failed_logins_; }

    // After too many failed logins nothing more is read, and the connection must close.
    [[nodiscard]] bool is_over() const { return failed_logins_ >= max_failed_logins; }

private:
    static constexpr int max_failed_logins = 3;

    Request read(Fields& fields, Incoming& incoming);
    std::optional<BadMessage> accept_seq(std::int64_t seq, Incoming& incoming);

    SessionOptions options_;
    std::int64_t challenge_;
    Framer framer_;
    std::int64_t next_seq_ = 0;
    std::int64_t client_seq_ = -1;
    std::optional<AccountId> account_;
    int failed_logins_ = 0;
};

}  // namespace jxtp
