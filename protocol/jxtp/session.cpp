#include "protocol/jxtp/session.hpp"

#include <fmt/core.h>

#include "protocol/auth/auth.hpp"

namespace jxtp {

std::optional<Incoming> Session::next() {
    const std::optional<Result<Frame>> frame = is_over() ? std::nullopt : framer_.next();
    std::optional<Incoming> incoming;
    if (frame && !*frame) {
        incoming = {.text = framer_.broken_text(), .request = BadMessage{frame->refusal()}};
    } else if (frame) {
        Fields fields((*frame)->json);
        incoming = {(*frame)->text, (*frame)->json};
        incoming->request = read(fields, *incoming);
        // A bad message is not read to its end, so only its unknown fields count as ignored.
        fields.list_ignored(!std::holds_alternative<BadMessage>(incoming->request),
                            incoming->ignored_fields);
    }
    return incoming;
}

Request Session::read(Fields& fields, Incoming& incoming) {
    const std::int64_t seq = fields.integer(Field::seq, "an integer that counts up from 0");
    // The number is spent even if the rest is bad, since the client will count on from it.
    if (!fields.problem()) {
        if (std::optional<BadMessage> bad = accept_seq(seq, incoming)) {
            return std::move(*bad);
        }
    }
    const std::string_view type = fields.string(Field::type, "a string such as \"order\"");
    incoming.time = fields.number(Field::time, "a number of epoch milliseconds");
    if (fields.has(Field::nano)) {
        fields.integer(Field::nano, "an integer from 0 to 999999", {0, 999'999});
    }
    if (const std::optional<Refusal>& problem = fields.problem()) {
        return BadMessage{*problem};
    }
    Result<Request> request = read_request(type, fields, account_);
    return request ? std::move(*request) : BadMessage{request.refusal()};
}

std::optional<BadMessage> Session::accept_seq(std::int64_t seq, Incoming& incoming) {
    incoming.seq = seq;
    if (seq > client_seq_ && (!options_.strict_seq || seq - 1 == client_seq_)) {
        incoming.skipped_seqs = seq - 1 - client_seq_;
        client_seq_ = seq;
        return std::nullopt;
    }
    const Decimal expected{Int128{client_seq_} + 1};
    return BadMessage{
        {Code::sequence,
         fmt::format("seq {} {}; expected {}", seq,
                     seq > client_seq_ ? "leaves a gap" : "is not higher than the last one",
                     expected.to_string())},
        expected};
}

std::optional<Refusal> Session::authenticate(const Auth& auth, std::optional<Login> login) {
    // The key is checked for an unknown account too, so that timing does not reveal which exist.
    const bool is_right = key_matches(auth.key, login ? login->secret : "", challenge_);
    if (login && (is_right || login->takes_any_key)) {
        account_ = login->account;
        return std::nullopt;
    }
    count_failed_login();
    return Refusal{Code::authentication_failed,
                   "account or key is wrong; key must be the hexadecimal HMAC-SHA256 of the "
                   "challenge's decimal digits, keyed by the account's secret"};
}

void Session::write(Body body, Timestamp time, std::optional<std::int64_t> reply_to,
                    std::string& out) {
    out += body.text;
    JsonWriter json(out);
    if (reply_to) {
        json.key("for").number(*reply_to);
    }
    json.key("time").number(epoch_ms(time));
    if (options_.nano) {
        json.key("nano").number((time - whole_milliseconds(time)).count());
    }
    json.key("seq").number(next_seq_++).end_object();
    out += '\n';
}

}  // namespace jxtp
