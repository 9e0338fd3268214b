#include "tools/library/dialogue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/text.hpp"
#include "matching/values/types.hpp"
#include "protocol/auth/auth.hpp"
#include "tools/library/inside.hpp"

namespace jxtp::client {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

// A trade lists every order that it swept, so it can be far longer than any client's message.
constexpr std::size_t max_server_message_bytes = std::size_t{1} << 30U;

std::int64_t now_ms() {
    return epoch_ms(std::chrono::system_clock::now());
}

std::string in_seconds(milliseconds time) {
    return Decimal{time.count(), 3}.to_string() + (time.count() == 1000 ? " second" : " seconds");
}

bool asks_for_list(Json request) {
    const std::string_view path = request["what"].substr(0, request["what"].find('?'));
    return equal_ignoring_case(request["type"], "request") &&
           (path == "/portfolio" || path == "/orders" || path == "/trades" ||
            path == "/instruments");
}

}  // namespace

Deadline deadline_in(milliseconds timeout) {
    constexpr milliseconds as_good_as_never = std::chrono::years(100);
    return steady_clock::now() + std::clamp(timeout, {}, as_good_as_never);
}

Dialogue::Dialogue(Options options, ServerAddress server)
    : options_(std::move(options)),
      server_(std::move(server)),
      framer_(max_server_message_bytes),
      silent_at_(Deadline::max()) {}

void Dialogue::feed(std::string_view bytes) {
    if (!bytes.empty()) {
        silent_at_ = deadline_in(options_.max_silence);
    }
    framer_.feed(bytes);
    while (const std::optional<Result<Frame>> frame = framer_.next()) {
        if (!*frame) {
            const std::string text =
                Request("garbled").set("reason", frame->refusal().reason).json();
            parser_.restart();
            parser_.feed(text);
            inbox_.add(Inside::message_from({parser_.root(), text}));
        } else if (options_.keeps_beats || (*frame)->json["type"] != "beat") {
            inbox_.add(Inside::message_from(**frame));
        }
    }
}

void Dialogue::greet(std::optional<Message> first) {
    const std::string name = server_.name();
    if (!first) {
        throw no_greeting(Error(fmt::format("{} has not said hello within {}", name,
                                            in_seconds(options_.hello_timeout)),
                                Error::Kind::silence));
    }
    hello_ = std::move(*first);
    const std::string reason = printable(hello_["reason"].text());
    if (hello_.type() == "reject") {
        throw Error(fmt::format("{} refuses the connection: {}", name, reason));
    }
    if (hello_.type() == "garbled") {
        throw no_greeting(Error(fmt::format("{} does not speak JXTP: {}", name, reason)));
    }
    if (hello_.type() != "hello" || !hello_["challenge"].integer()) {
        throw Error(name + " did not begin with a JXTP hello");
    }
}

Error Dialogue::no_greeting(const Error& cause) const {
    const std::string_view advice = server_.is_from_flags ? "pass --tls" : "set uses_tls";
    return Error(
        fmt::format("{}; it may be the HTTP or FIX port{}", cause.what(),
                    server_.uses_tls ? "" : fmt::format(", or if it uses TLS, {}", advice)),
        cause.kind());
}

Request Dialogue::auth(std::string_view account, std::string_view secret) const {
    return Request("auth")
        .set("account", account)
        .set("key", auth_key(secret, hello_["challenge"].integer().value_or(0)));
}

Request Dialogue::first_login() const {
    Request login = auth(options_.account, options_.secret.value_or(options_.account));
    return options_.cancels_on_disconnect ? login.set("cancel_on_disconnect", true) : login;
}

void Dialogue::check_login(std::string_view account, const Message& reply,
                           std::string_view advice) {
    if (reply.type() != "ok") {
        throw Error(fmt::format("cannot log in as {}: {}{}", in_quotes(account),
                                reply["code"] == "6" ? "wrong account or secret"
                                                     : printable(reply["reason"].text()),
                                advice),
                    Error::Kind::login);
    }
}

std::int64_t Dialogue::queue(const Request& request) {
    const std::string text = request.json();
    parser_.restart();
    parser_.feed(text);
    const Json fields = parser_.root();
    output_.append(text, 0, text.size() - 1);
    JsonWriter json(output_);
    if (!fields.find("time")) {
        json.key("time").number(now_ms());
    }
    if (!fields.find("seq")) {
        json.key("seq").number(next_seq_);
    }
    output_ += "}\n";

    const Result<Decimal> own = Decimal::parse(fields["seq"]);
    const bool has_own = own && own->scale == 0 && magnitude(own->mantissa) <= INT64_MAX;
    const std::int64_t seq = has_own ? static_cast<std::int64_t>(own->mantissa) : next_seq_;
    next_seq_ = std::max(next_seq_, seq == INT64_MAX ? seq : seq + 1);
    if (!equal_ignoring_case(fields["type"], "beat")) {
        inbox_.expect_reply(seq, asks_for_list(fields));
    }
    return seq;
}

JsonWriter Dialogue::begin_message(std::string_view type) {
    JsonWriter json(output_);
    json.begin_object().key("type").string(type);
    return json;
}

std::int64_t Dialogue::end_message() {
    JsonWriter(output_).key("time").number(now_ms()).key("seq").number(next_seq_).end_object();
    output_ += '\n';
    return next_seq_++;
}

void Dialogue::check_silence() {
    if (steady_clock::now() >= silent_at_) {
        silent_at_ = deadline_in(options_.max_silence);  // for a caller who goes on
        throw Error(fmt::format("{} has sent nothing for {}", server_.name(),
                                in_seconds(options_.max_silence)),
                    Error::Kind::silence);
    }
}

void Dialogue::check_backlog() const {
    if (inbox_.size() > options_.max_backlog) {
        throw Error(fmt::format("{} messages from {} wait for receive(), and max_backlog is {}",
                                inbox_.size(), server_.name(), options_.max_backlog),
                    Error::Kind::backlog);
    }
}

void Dialogue::check_patience(std::int64_t seq, Deadline deadline) const {
    check_backlog();
    if (steady_clock::now() >= deadline) {
        throw Error(fmt::format("{} has not answered seq {} within {}", server_.name(), seq,
                                in_seconds(options_.reply_timeout)),
                    Error::Kind::timeout);
    }
}

}  // namespace jxtp::client
