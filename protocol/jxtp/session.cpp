#include "protocol/jxtp/session.hpp"

#include <fmt/core.h>

#include "protocol/jxtp/auth.hpp"

namespace jxtp {
namespace {

// A burst's buffer is not kept for the life of an idle connection.
constexpr std::size_t kept_output_bytes = std::size_t{256} * 1024;

}  // namespace

Session::Session(SessionOptions options, std::int64_t challenge, Timestamp now)
    : options_(options), challenge_(challenge) {
    send(encoder_.hello(challenge), now);
}

std::optional<Incoming> Session::next(Timestamp now) {
    while (!is_over()) {
        const std::optional<Result<Frame>> frame = framer_.next();
        if (!frame) {
            break;
        }
        if (!*frame) {
            send(encoder_.reject(frame->refusal()), now);
        } else if (std::optional<Incoming> incoming = read((*frame)->json, now)) {
            return incoming;
        }
    }
    return std::nullopt;
}

std::optional<Incoming> Session::read(Json message, Timestamp now) {
    Fields fields(message);
    const std::int64_t seq = fields.integer(Field::seq, "an integer that counts up from 0");
    const bool has_seq = !fields.problem();
    // The number is spent even if the rest is bad, since the client will count on from it.
    if (has_seq && !accept_seq(seq, now)) {
        return std::nullopt;
    }
    const std::string_view type = fields.string(Field::type, "a string such as \"order\"");
    fields.require_number(Field::time, "a number of epoch milliseconds");
    if (fields.has(Field::nano)) {
        fields.integer(Field::nano, "an integer from 0 to 999999", {0, 999'999});
    }
    if (const std::optional<Refusal>& problem = fields.problem()) {
        send(encoder_.reject(*problem), now, has_seq ? std::optional(seq) : std::nullopt);
        return std::nullopt;
    }
    const Result<Request> request = read_request(type, fields, account_);
    if (!request) {
        send(encoder_.reject(request.refusal()), now, seq);
        return std::nullopt;
    }
    return Incoming{seq, *request};
}

bool Session::accept_seq(std::int64_t seq, Timestamp now) {
    if (seq > client_seq_ && (!options_.strict_seq || seq - 1 == client_seq_)) {
        client_seq_ = seq;
        return true;
    }
    const Decimal expected{Int128{client_seq_} + 1};
    const Refusal refusal{
        Code::sequence,
        fmt::format("seq {} {}; expected {}", seq,
                    seq > client_seq_ ? "leaves a gap" : "is not higher than the last one",
                    expected.to_string())};
    send(encoder_.reject(refusal, expected), now, seq);
    return false;
}

bool Session::authenticate(const Auth& auth, std::optional<Login> login, std::int64_t seq,
                           Timestamp now) {
    // The key is checked for an unknown account too, so that timing does not reveal which exist.
    if (key_matches(auth.key, login ? login->secret : "", challenge_) && login) {
        account_ = login->account;
        send(encoder_.ok(), now, seq);
        return true;
    }
    ++failed_logins_;
    send(encoder_.reject({Code::authentication_failed,
                          "account or key is wrong; key must be the hexadecimal HMAC-SHA256 of the "
                          "challenge's decimal digits, keyed by the account's secret"}),
         now, seq);
    return false;
}

void Session::send(Body body, Timestamp time, std::optional<std::int64_t> reply_to) {
    output_ += body.text;
    JsonWriter json(output_);
    if (reply_to) {
        json.key("for").number(*reply_to);
    }
    json.key("time").number(epoch_ms(time));
    if (options_.nano) {
        json.key("nano").number((time - whole_milliseconds(time)).count());
    }
    json.key("seq").number(next_seq_++).end_object();
    output_ += '\n';
}

void Session::clear_output() {
    output_.clear();
    if (output_.capacity() > kept_output_bytes) {
        output_.shrink_to_fit();
    }
    output_seq_ = next_seq_;
}

void Session::retract_output() {
    next_seq_ = output_seq_;
    clear_output();
}

}  // namespace jxtp
