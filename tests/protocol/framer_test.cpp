// Framing, with every input also split at every byte.
#include "matching/values/json/framer.hpp"

#include "matching/values/json/writer.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

namespace jxtp::test {
namespace {

// Compact, with strings in single quotes and without their escapes.
// NOLINTNEXTLINE(misc-no-recursion)
std::string outline(Json value) {
    if (value.kind() != JsonKind::object && value.kind() != JsonKind::array) {
        const std::string quote = value.kind() == JsonKind::string ? "'" : "";
        return quote + std::string(value.text()) + quote;
    }
    const bool is_object = value.kind() == JsonKind::object;
    std::string text;
    for (const Json child : value) {
        text += (text.empty() ? "" : " ") + (is_object ? std::string(child.key()) + "=" : "") +
                outline(child);
    }
    return is_object ? "{" + text + "}" : "[" + text + "]";
}

Lines read_pieces(const Lines& pieces, std::size_t max_bytes) {
    Framer framer(max_bytes);
    Lines results;
    const auto drain = [&] {
        while (const auto frame = framer.next()) {
            results.push_back(*frame ? outline((*frame)->json)
                                     : std::to_string(static_cast<int>(frame->refusal().code)) +
                                           ": " + frame->refusal().reason);
        }
    };
    for (const std::string& piece : pieces) {
        framer.feed(piece);
        drain();
    }
    framer.end_input();
    drain();
    return results;
}

// The messages and errors in a stream, once every way of splitting it has given the same.
Lines frames(const std::string& stream, std::size_t max_bytes = max_message_bytes) {
    CAPTURE(stream);
    Lines whole = read_pieces({stream}, max_bytes);
    Lines bytes;
    for (std::size_t at = 0; at < stream.size(); ++at) {
        CAPTURE(at);
        REQUIRE(read_pieces({stream.substr(0, at), stream.substr(at)}, max_bytes) == whole);
        bytes.push_back(stream.substr(at, 1));
    }
    REQUIRE(read_pieces(bytes, max_bytes) == whole);
    return whole;
}

Lines codes(Lines results) {
    for (std::string& result : results) {
        result = result.starts_with('{') ? result : result.substr(0, result.find(':'));
    }
    return results;
}

}  // namespace

TEST_CASE("a message ends where its object closes", "[protocol]") {
    const Lines both{"{a=1}", "{b=2}"};
    CHECK(frames("{\"a\":1}\n{\"b\":2}\n") == both);
    CHECK(frames("{\"a\":1}\r\n\r\n\n \t{\"b\":2}\r\n") == both);
    CHECK(frames(R"({"a":1}{"b":2})") == both);
    CHECK(frames("{\r\n  \"a\": 1\r\n}\r\n{\n\"b\"\n:\n2\n}") == both);
    CHECK(frames("\xEF\xBB\xBF{\"a\":1}\n\xEF\xBB\xBF{\"b\":2}") == both);
    CHECK(frames(R"({"a":"}{\"","b":{"c":[[],{},null,true,false]},"d":""})") ==
          Lines{"{a='}{\"' b={c=[[] {} null true false]} d=''}"});
}

TEST_CASE("numbers keep the text that they were written with", "[protocol]") {
    CHECK(frames(R"({"a":0.29,"b":-1.10e-3,"c":1E+400,"d":-0,"e":[-7,0.0,123456789012345678901234)"
                 R"(567890.12345678901234567890,18446744073709551615,0.1234567890123456789e5]})") ==
          Lines{"{a=0.29 b=-1.10e-3 c=1E+400 d=-0 e=[-7 0.0 123456789012345678901234567890."
                "12345678901234567890 18446744073709551615 0.1234567890123456789e5]}"});
}

TEST_CASE("escapes and characters of any length are read", "[protocol]") {
    CHECK(frames(R"({"k\u00e9y":"é日😀 \ud83d\ude00\n\\\/\u0041"})") ==
          Lines{"{kéy='é日😀 😀\n\\/A'}"});
}

TEST_CASE("a syntax error says what and where", "[protocol]") {
    CHECK(frames("{\"é\": 1, price: 2}\n") ==
          Lines{"1: invalid JSON: unexpected 'p' at line 1, column 10 of the message"});
    CHECK(frames("{\n  \"a\": 1,\n}\n") ==
          Lines{"1: invalid JSON: unexpected '}' at line 3, column 1 of the message"});
    CHECK(frames("{\"a\":\"open\n") ==
          Lines{"1: invalid JSON: unexpected end of line at line 1, column 11 of the message"});
    CHECK(frames("[1]\n") ==
          Lines{"1: the message starts with '['; it must be a JSON object, starting with '{'"});
    CHECK(frames(R"({"a":)") ==
          Lines{"1: the input ends after 5 bytes of a message, before its closing '}'"});
    CHECK_CONTAINS(frames("{\"a\":\"caf\xE9 au lait\"}\n").at(0), "text must be UTF-8");
}

TEST_CASE("after an error, reading resumes at the next line that starts an object", "[protocol]") {
    const Lines recovered{"1", "{ok=1}"};
    for (const std::string& broken :
         Lines{"hello", "42", "\"text\"", "}", "{oops}", "{\"a\":tru}", "{\"a\":01}", "{\"a\":1,}",
               "{oops} {\"lost\":1}", "{\n  oops,\n  {\"nested\":1}\n}", "junk\nmore junk",
               R"({"a":"\ud800"})", "{\"a\":\"\xFF\"}", std::string("\0\0", 2), "\xEF\xBB",
               // These are broken only by the line that follows them, which must not be lost.
               "{\"a\":1", "{\"a\":1,", "{", R"({"a":"open)", "{\"a\":tr", "{\"a\":\"\xE2"}) {
        CHECK(codes(frames(broken + "\n{\"ok\":1}\n")) == recovered);
    }
    CHECK(codes(frames("{\"a\":1}x\n{\"ok\":1}")) == Lines{"{a=1}", "1", "{ok=1}"});
    CHECK(codes(frames("{\"a\":1\n{oops}\n{\"ok\":1}")) == Lines{"1", "1", "{ok=1}"});
}

TEST_CASE("a message that is too long or too deep is refused once", "[protocol]") {
    const std::string next = "\n{\"ok\":1}";
    const auto padded = [](std::size_t bytes) {
        return R"({"a":")" + std::string(bytes - 8, 'x') + "\"}";
    };
    CHECK(frames(padded(40) + next, 40).at(0).starts_with("{a="));
    CHECK(codes(frames(padded(41) + next, 40)) == Lines{"15", "{ok=1}"});
    CHECK(codes(frames(padded(200) + next, 40)) == Lines{"15", "{ok=1}"});

    const auto nested = [](std::size_t depth) {
        return "{\"a\":" + std::string(depth - 1, '[') + std::string(depth - 1, ']') + "}";
    };
    CHECK(frames(nested(32) + next).at(0).starts_with("{a="));
    CHECK(codes(frames(nested(33) + next)) == Lines{"15", "{ok=1}"});
}

TEST_CASE("a damaged stream reads the same however it is split", "[protocol]") {
    Random random;
    INFO(random.origin());
    const std::string damage = "{}[]\",:\\\n\n-.e0u t\xE2\xFF";
    for (int round = 0; round < 300; ++round) {
        std::string stream =
            "{\"a\":-1.5e3,\"b\":\"x\\u00e9é\"}\n{\n\"c\":[true,null,{\"d\":10}]\n}\n{\"e\":false}";
        for (int count = 0; count < 3; ++count) {
            stream.at(static_cast<std::size_t>(random.between(0, std::ssize(stream) - 1))) =
                damage.at(static_cast<std::size_t>(random.between(0, std::ssize(damage) - 1)));
        }
        // Two more objects: a broken one may swallow the first as a value, never the second.
        CHECK(frames(stream + "\n{\"x\":1}\n{\"ok\":1}").back() == "{ok=1}");
    }
}

TEST_CASE("any text survives being written and read", "[protocol]") {
    std::string text = "é日😀";
    for (int byte = 0; byte < 128; ++byte) {
        text += static_cast<char>(byte);
    }
    std::string json;
    JsonWriter(json).begin_object().escaped_key(text).string(text).end_object();
    CHECK(json.find('\n') == std::string::npos);
    CHECK(frames(json) == Lines{"{" + text + "='" + text + "'}"});
}

}  // namespace jxtp::test
