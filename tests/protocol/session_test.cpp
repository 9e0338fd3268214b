// Envelopes, sequence numbers, authentication and the fields of each request.
#include "protocol/jxtp/session.hpp"

#include "matching/values/text.hpp"
#include "protocol/auth/auth.hpp"
#include "protocol/jxtp/redaction.hpp"
#include "server/system/machine.hpp"
#include "support/catch.hpp"
#include "support/floor.hpp"

namespace jxtp::test {
namespace {

constexpr std::int64_t challenge = 973234232;

// From `printf 973234232 | openssl dgst -sha256 -hmac demo`.
constexpr std::string_view demo_key =
    "29dae4813c527262fadd99bf79150470206cfee0395a1c63d47575a4bba36ece";

class Wire {
public:
    explicit Wire(SessionOptions options = {}) : session(options, challenge) {
        hello = write(encoder_.hello(challenge));
    }

    // Returns the REJECT of a message that is bad in itself; `request` is any other.
    std::string raw(const std::string& text) {
        session.receive(text + "\n");
        incoming = session.next();
        request = incoming ? std::optional(incoming->request) : std::nullopt;
        if (!incoming || !std::holds_alternative<BadMessage>(incoming->request)) {
            return "";
        }
        request.reset();
        const auto& bad = std::get<BadMessage>(incoming->request);
        return write(encoder_.reject(bad.refusal, bad.expected_seq), incoming->seq);
    }

    std::string send(const std::string& fields) {
        return raw("{" + fields + R"(,"time":1,"seq":)" + std::to_string(seq_++) + "}");
    }

    std::string log_in(std::string_view key, std::optional<Login> login = Login{alice, "demo"}) {
        const std::optional<Refusal> refusal = session.authenticate({"alice", key}, login);
        return write(refusal ? encoder_.reject(*refusal) : encoder_.ok(), 0);
    }

    std::string write(Body body, std::optional<std::int64_t> reply_to = std::nullopt,
                      Timestamp time = opening_time) {
        std::string line;
        session.write(body, time, reply_to, line);
        return line;
    }

    template <typename Kind>
    [[nodiscard]] Kind got() const {
        return std::get<Kind>(request.value_or(Beat{}));
    }

    Session session;
    std::string hello;
    std::optional<Incoming> incoming;
    std::optional<Request> request;

private:
    Encoder encoder_;
    int seq_ = 0;
};

std::string rejection(int code, const std::string& reason) {
    return R"("code":)" + std::to_string(code) + R"(,"reason":")" + reason;
}

}  // namespace

TEST_CASE("the server's messages are lines, numbered from 0", "[protocol]") {
    Wire wire;
    CHECK(wire.hello == R"({"type":"hello","version":"JXTP 2.0.0","challenge":973234232,)"
                        R"("time":1700000000000,"seq":0})"
                        "\n");
    CHECK(wire.log_in(demo_key) ==
          "{\"type\":\"ok\",\"for\":0,\"time\":1700000000000,\"seq\":1}\n");
}

TEST_CASE("nano is added when it is configured", "[protocol]") {
    Wire wire({.nano = true});
    CHECK(wire.write({R"({"type":"beat")"}, std::nullopt,
                     opening_time + std::chrono::nanoseconds(5'000'042)) ==
          "{\"type\":\"beat\",\"time\":1700000000005,\"nano\":42,\"seq\":1}\n");
}

TEST_CASE("fields that are unknown, or that the message does not use, are listed", "[protocol]") {
    using Names = std::vector<std::string_view>;
    Wire wire;
    wire.log_in(demo_key);
    const auto ignored = [&](const std::string& fields) {
        wire.send(fields);
        return wire.incoming.value_or(Incoming{}).ignored_fields;
    };
    CHECK(ignored(R"("type":"cancel","order":1,"nano":0,"price":null)").empty());
    CHECK(ignored(R"("type":"cancel","order":1,"price":2,"ammount":3)") ==
          Names{"price", "ammount"});
    CHECK(ignored(R"("type":"cancel","ordre":1,"price":2)") == Names{"ordre"});
}

TEST_CASE("an object cannot continue in the next frame", "[protocol]") {
    Session session({}, challenge);
    const auto is_bad = [&](std::string_view frame) {
        session.receive_frame(frame);
        const bool result =
            std::holds_alternative<BadMessage>(session.next().value_or(Incoming{}).request);
        CHECK_FALSE(session.next().has_value());
        return result;
    };
    CHECK(is_bad(R"({"type":"beat",)"));
    CHECK(is_bad(R"("time":1,"seq":0})"));
    CHECK_FALSE(is_bad(R"({"type":"beat","time":1,"seq":0})"));
}

TEST_CASE("what may be a secret is masked, even in broken text", "[protocol]") {
    const auto masked = [](const std::string& text) {
        Wire wire;
        wire.raw(text);
        const Incoming incoming = wire.incoming.value_or(Incoming{});
        return redacted(incoming.text, incoming.json).value_or("unchanged");
    };
    CHECK(masked(R"({"type":"AUTH","account":"a","kye":"x","seq":1.0})") ==
          R"({"type":"AUTH","account":"a","kye":"***","seq":1.0})");
    CHECK(masked(R"({"type":"login","more":[{"Pass\u0077ord":7}]})") ==
          R"({"type":"login","more":[{"Password":"***"}]})");
    CHECK(masked(R"({"account":"a", 'secret': 'x'})") == R"({"account":"a", 'secret***)");
    CHECK(masked("{\"k\" " + std::string(demo_key)) == "{\"k\" ***");
    CHECK(masked(R"({"type":"order","id":"key"})") == "unchanged");
}

TEST_CASE("a bad envelope is rejected, naming the field", "[protocol]") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {R"({"time":1,"seq":0})", "type is missing"},
        {R"({"type":5,"time":1,"seq":0})", "type 5 is not valid"},
        {R"({"type":"beat","seq":0})", "time is missing"},
        {R"({"type":"beat","time":[],"seq":0})", "time [...] is not valid"},
        {R"({"type":"beat","time":1,"seq":0,"nano":1000000})", "nano 1000000 is not valid"},
        {R"({"type":"beat","time":1})", "seq is missing"},
        {R"({"type":"beat","time":1,"seq":-1})", "seq -1 is not valid"},
        {R"({"type":"beat","time":1,"seq":1.5})", "seq 1.5 is not valid"},
        {R"({"type":"beat","time":1,"seq":1e30})", "seq 1e30 is not valid"},
        {R"({"type":"beat","time":1,"seq":1,"seq":2})", "seq appears more than once"}};
    for (const auto& [message, reason] : cases) {
        Wire wire;
        const std::string reply = wire.raw(message);
        CHECK_CONTAINS(reply, rejection(2, reason));
        CHECK(contains(reply, "\"for\":0") != reason.starts_with("seq"));
        CHECK_FALSE(wire.request.has_value());
    }
}

TEST_CASE("seq must rise, and by exactly one if strict", "[protocol]") {
    const auto beat = [](const std::string& seq) {
        return R"({"type":"beat","time":1,"seq":)" + seq + "}";
    };
    Wire lenient;
    CHECK(lenient.raw(beat("5")).empty());
    CHECK_CONTAINS(
        lenient.raw(beat("5")),
        rejection(4, R"(seq 5 is not higher than the last one; expected 6","expected":6,"for":5)"));
    CHECK_FALSE(lenient.request.has_value());
    CHECK(lenient.raw(beat("9223372036854775807")).empty());
    CHECK_CONTAINS(lenient.raw(beat("6")), "expected 9223372036854775808");

    Wire strict({.strict_seq = true});
    CHECK_CONTAINS(strict.raw(beat("1")), rejection(4, "seq 1 leaves a gap; expected 0"));
    CHECK(strict.raw(beat("0")).empty());
    CHECK_CONTAINS(strict.raw(R"({"type":"nonsense","time":1,"seq":1})"), "\"code\":3");
    CHECK(strict.raw(beat("2")).empty());
}

TEST_CASE("a wrong key and an unknown account look alike, and three end the session",
          "[protocol]") {
    const std::string wrong_key = Wire().log_in("00");
    CHECK_CONTAINS(wrong_key, "\"code\":6");
    CHECK(Wire().log_in(auth_key("", challenge), std::nullopt) == wrong_key);

    Wire wire;
    for (const std::string_view key :
         {demo_key.substr(1), std::string_view(), demo_key.substr(0, 63)}) {
        CHECK_FALSE(wire.session.is_over());
        wire.log_in(key);
    }
    CHECK(wire.session.is_over());
    CHECK(wire.send(R"("type":"beat")").empty());
    CHECK_FALSE(wire.request.has_value());
}

TEST_CASE("challenges differ and fit a double, and keys take either case", "[protocol]") {
    const std::int64_t first = challenge_from(this_machine().entropy());
    CHECK(first != challenge_from(this_machine().entropy()));
    CHECK((first >= 0 && first < std::int64_t{1} << 53));
    CHECK(key_matches("29DAE4813C527262FADD99BF79150470206CFEE0395A1C63D47575A4BBA36ECE", "demo",
                      challenge));
}

TEST_CASE("only market data is open to all", "[protocol]") {
    Wire wire;
    for (const char* fields :
         {R"("type":"order")", R"("type":"cancel","order":1)", R"("type":"amend","order":1)",
          R"("type":"request","what":"/portfolio")", R"("type":"request","what":"/orders")",
          R"("type":"request","what":"/order/1")", R"("type":"request","what":"/trades")",
          R"("type":"request","what":"/account")"}) {
        CHECK_CONTAINS(wire.send(fields), "\"code\":5");
    }
    CHECK(wire.send(R"("type":"request","what":"/instruments")").empty());
    CHECK(wire.send(R"("type":"request","what":"/book/EUR/USD?depth=3")").empty());
    CHECK(std::string(wire.got<BookQuery>().symbol) == "EUR/USD");
    CHECK(wire.got<BookQuery>().depth == 3);
    CHECK(wire.send(R"("type":"Subscribe","feed":" A , B/C,")").empty());
    CHECK(one_of(wire.got<Subscribe>().symbols) == "A or B/C");
}

TEST_CASE("an order's numbers may be strings or have exponents", "[protocol]") {
    Wire wire;
    wire.log_in(demo_key);
    CHECK(
        wire.send(R"("type":"ORDER","id":12345678901234567890123,"instrument":"X","amount":"-1e5",)"
                  R"("price":0.29,"mode":"gtd","expiration":1.8e12,"unknown":{"amount":1})")
            .empty());
    const auto order = wire.got<NewOrder>();
    const ClientId id = order.id.value_or(ClientId{});
    CHECK((id.text == "12345678901234567890123" && id.is_number));
    CHECK(order.amount.to_string() == "-100000");
    CHECK((order.price == Decimal{29, 2}));
    CHECK((order.expiration == Expiration(std::chrono::seconds(1'800'000'000))));

    wire.send(R"("type":"order","id":null,"instrument":"X","amount":1,"price":null,"mode":"IOC")");
    CHECK((!wire.got<NewOrder>().id && !wire.got<NewOrder>().price));

    wire.send(R"("type":"order","instrument":"X","amount":1e400,"mode":"IOC")");
    CHECK(wire.got<UnfitOrder>().refusal.reason ==
          "amount 1e400 is out of range: it needs more than 38 digits");
}

TEST_CASE("an id has up to 64 characters, however many bytes they take", "[protocol]") {
    Wire wire;
    wire.log_in(demo_key);
    std::string id;
    for (int count = 0; count < 64; ++count) {
        id += "日";
    }
    CHECK(wire.send(R"("type":"cancel","order":")" + id + "\"").empty());
    CHECK_CONTAINS(wire.send(R"("type":"cancel","order":"x)" + id + "\""), "\"code\":2");
}

TEST_CASE("a malformed request is rejected with its field and value", "[protocol]") {
    const std::string order = R"("type":"order","instrument":"X",)";
    const std::string request = R"("type":"request","what":)";
    const std::vector<std::tuple<std::string, int, std::string>> cases{
        {R"("type":"trade")", 3, R"(type \"trade\" is unknown)"},
        {R"("type":"order","amount":1,"mode":"IOC")", 2, "instrument is missing"},
        {order + R"("mode":"IOC")", 2, "amount is missing"},
        {order + R"("amount":"1,5","mode":"IOC")", 2, R"(amount \"1,5\" is not a decimal)"},
        {order + R"("amount":true,"mode":"IOC")", 2, "amount true is not a decimal"},
        {order + R"("amount":1,"amount":2,"mode":"IOC")", 2, "amount appears more than once"},
        {order + R"("amount":1e400,"mode":"DAY")", 2,
         R"(mode \"DAY\" is not valid; it must be FOK)"},
        {order + R"("amount":1,"price":1)", 2, "mode is missing"},
        {order + R"("amount":1,"mode":"GTC")", 2, "price is missing"},
        {order + R"("amount":1,"mode":"GTD","price":1)", 2, "expiration is missing"},
        {order + R"("amount":1,"mode":"IOC","id":1.5)", 2, "id 1.5 is not valid"},
        {order + R"("amount":1,"mode":"IOC","id":"")", 2, R"(id \"\" is not valid)"},
        {R"("type":"cancel")", 2, "order is missing"},
        {R"("type":"amend","order":1)", 2, "price and amount are both missing"},
        {R"("type":"amend","order":1,"price":1e-50)", 10, "price 1e-50 is out of range"},
        {R"("type":"auth","account":"a","key":123456)", 2, "key is not valid"},
        {R"("type":"subscribe","feed":" , ")", 2, R"(feed \" , \" is not valid)"},
        {R"("type":"subscribe","feed":"X","depth":0)", 2, "depth 0 is not valid"},
        {R"("type":"request")", 2, "what is missing"},
        {request + R"("/portfolios")", 14, R"(what \"/portfolios\" is not a known path)"},
        {request + R"("/trades?after=x")", 2, R"(after \"x\" is not valid)"},
        {request + R"("/trades?limt=1")", 2, R"(what has the unknown parameter \"limt\")"}};
    Wire wire;
    wire.log_in(demo_key);
    for (const auto& [fields, code, reason] : cases) {
        CHECK_CONTAINS(wire.send(fields), rejection(code, reason));
        CHECK_FALSE(wire.request.has_value());
    }
}

}  // namespace jxtp::test
