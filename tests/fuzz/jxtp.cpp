// Fuzzes JXTP: its framer and requests alone, and then whole sessions with the exchange.
#include <fmt/core.h>

#include "fuzz/stage.hpp"
#include "fuzz/targets.hpp"
#include "matching/values/json/writer.hpp"
#include "protocol/auth/auth.hpp"
#include "protocol/jxtp/redaction.hpp"

namespace jxtp::fuzz {
namespace {

// Short enough for the fuzzer's inputs to pass it.
constexpr std::size_t small_limit = 120;

bool parses(JsonParser& parser, Text text) {
    parser.restart();
    const JsonParser::Progress progress = parser.feed(text);
    return progress.state == JsonParser::State::complete && progress.consumed == text.size();
}

// NOLINTNEXTLINE(misc-no-recursion): the parser bounds the depth
std::string outline_of(Json value) {
    std::string text = fmt::format("{}:{}:{}(", index_of(value.kind()), value.key(), value.text());
    for (const Json member : value) {
        text += outline_of(member);
    }
    return text + ")";
}

void check_copies(Text text, Json json) {
    JsonParser parser;
    std::string copy;
    JsonWriter(copy).value(json);
    for (const Text each : {text, Text(copy)}) {
        require(parses(parser, each) && outline_of(parser.root()) == outline_of(json),
                "a message's text and its copy have the same values", each);
    }
    if (const std::optional<std::string> masked = redacted(text, json)) {
        require(parses(parser, *masked), "a masked message is JSON", *masked);
    } else {
        require(!json.find("key"), "a key is masked", text);
    }
}

Lines objects_in(const std::vector<Text>& pieces) {
    Framer framer(small_limit);
    Lines frames;
    const auto take_all = [&] {
        while (const std::optional<Result<Frame>> frame = framer.next()) {
            frames.push_back(*frame ? outline_of((*frame)->json) : frame->refusal().reason);
        }
    };
    for (const Text piece : pieces) {
        framer.feed(piece);
        take_all();
    }
    framer.end_input();
    take_all();
    return frames;
}

std::string checked_text_of(const Incoming& incoming) {
    std::string text = fmt::format("{} {} {}", incoming.request.index(), incoming.seq.value_or(-1),
                                   incoming.ignored_fields.size());
    if (const auto* bad = std::get_if<BadMessage>(&incoming.request)) {
        require_one_line(bad->refusal.reason);
        text += bad->refusal.reason;
    } else {
        require(incoming.json && incoming.seq >= 0, "a request has its envelope", incoming.text);
    }
    if (incoming.json) {
        check_copies(incoming.text, *incoming.json);
        return text += incoming.text;
    }
    require(redacted(incoming.text, std::nullopt).value_or("***").ends_with("***"),
            "broken text is masked to its end", incoming.text);
    return text;
}

Lines requests_in(const std::vector<Text>& pieces) {
    static const std::string key = auth_key(account_secret, 1);
    Session session({}, 1);
    require(!session.authenticate({"", key}, Login{AccountId{1}, account_secret}),
            "the right key logs in", key);
    Lines requests;
    for (const Text piece : pieces) {
        session.receive(piece);
        while (const std::optional<Incoming> incoming = session.next()) {
            requests.push_back(checked_text_of(*incoming));
        }
    }
    return requests;
}

Decimal size_of(Text number) {
    const Result<Decimal> value = Decimal::parse(number);
    require(static_cast<bool>(value), "a number is a decimal", number);
    return {magnitude(value->mantissa), value->scale};
}

// Its verbs: l logs in, with the text as more fields, and any other sends the text as fields.
class JxtpClient {
public:
    explicit JxtpClient(Text account) : account_(account) {}

    std::unique_ptr<Peer> connect(Exchange& exchange, Link& link, Text /*text*/) {
        state_ = {};
        return exchange.accept_jxtp(link);
    }

    std::string write(char verb, Text text, Timestamp now) {
        if (verb == 'r') {
            state_.is_in_step = false;
            return std::string(text);
        }
        const std::string login =
            verb != 'l'
                ? ""
                : fmt::format(R"("type":"auth","account":"{}","key":"{}"{})", account_,
                              auth_key(account_secret, state_.challenge), text.empty() ? "" : ",");
        const std::string message = fmt::format("{{\"seq\":{},\"time\":{},{}{}}}\n",
                                                state_.next_out, epoch_ms(now), login, text);
        state_.is_in_step = state_.is_in_step && parses(parser_, message) && has_one_seq();
        if (state_.is_in_step && !equal_ignoring_case(parser_.root()["type"], "beat")) {
            state_.unanswered.push_back(std::to_string(state_.next_out));
        }
        ++state_.next_out;
        return message;
    }

    void read(Text output) {
        require(output.empty() || output.ends_with('\n'), "output is whole lines", output);
        while (!output.empty()) {
            const Text line = take_until(output, '\n');
            require(parses(parser_, line), "each line is JSON", line);
            check(parser_.root(), line);
        }
    }

    void check_answered() const {
        require_same(state_.unanswered, {}, "each request is answered, in order");
    }

private:
    struct State {
        std::int64_t challenge = 0;
        std::int64_t next_in = 0;
        std::int64_t next_out = 0;
        bool is_in_step = true;  // all that was sent is whole messages with our own seq
        Lines unanswered;
    };

    [[nodiscard]] bool has_one_seq() const {
        int count = 0;
        for (const Json member : parser_.root()) {
            count += member.key() == "seq" ? 1 : 0;
        }
        return count == 1;
    }

    void check(Json message, Text line) {
        const Text type = message["type"];
        require(parse_integer(message["seq"]) == state_.next_in++, "seq has no gaps", line);
        require((type == "hello") == (state_.next_in == 1), "hello comes first, once", line);
        require(!type.empty() && parse_integer(message["time"]), "there is an envelope", line);
        if (!state_.unanswered.empty() && message["for"] == state_.unanswered.front()) {
            state_.unanswered.erase(state_.unanswered.begin());
        }
        if (type == "hello") {
            state_.challenge = parse_integer(message["challenge"]).value_or(0);
        } else if (type == "reject" || message["value"] == "REJECTED") {
            require(parse_integer(message["code"]) > 0, "a refusal has a code", line);
            require_one_line(message["reason"]);
        } else if (type == "status") {
            const auto rest = size_of(message["amount"]).minus(size_of(message["filled"]));
            require(rest >= Decimal{} && size_of(message["left"]) ==
                                             (message["value"] == "ACCEPTED" ? rest : Decimal{}),
                    "an order's amounts add up", line);
        }
    }

    Text account_;
    JsonParser parser_;
    State state_;
};

}  // namespace

void jxtp(std::string_view input) {
    const std::vector<Text> pieces = pieces_of(input);
    require_same(objects_in({input}), objects_in(pieces),
                 "frames do not depend on how the stream is split");
    require_same(requests_in({input}), requests_in(pieces),
                 "requests do not depend on how the stream is split");
}

void jxtp_session(std::string_view input) {
    Stage<JxtpClient>(stage_settings()).play(input);
}

}  // namespace jxtp::fuzz
