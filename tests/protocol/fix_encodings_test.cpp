// FIX JSON and Protocol Buffers: each must give back all that tag=value has put in.
#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "protocol/fix/json.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/gpb/codec.hpp"
#include "protocol/gpb/proto_files.hpp"
#include "protocol/gpb/values.hpp"
#include "protocol/transport/transport.hpp"
#include "support/catch.hpp"
#include "support/fix_text.hpp"
#include "support/random_fix.hpp"

namespace jxtp::test {
namespace {

using fix::Encoding;

const fix::Vocabulary& words() {
    return fix::Vocabulary::standard();
}

fix::Tree tree_in(const std::string& text) {
    fix::Message message;
    REQUIRE(fix::parse(text, words().dictionary(), message).value_or("").empty());
    return fix::tree_of(message, words());
}

std::string json_of(const std::string& text) {
    std::string json;
    return fix::append_json(json, tree_in(text), words()).value_or(json);
}

// The message as tag=value, or why it is refused.
std::string decoded(Encoding encoding, std::string_view payload) {
    std::string bytes;
    fix::append_sofh(bytes, encoding, payload);
    fix::Transport transport;
    transport.feed(bytes);
    const fix::Frame frame = transport.next().value_or(fix::Frame{"", "nothing"});
    return frame.problem.empty() ? std::string(frame.text) : frame.problem;
}

std::string through(Encoding encoding, const std::string& text) {
    std::string payload;
    const auto problem = encoding == Encoding::json
                             ? fix::append_json(payload, tree_in(text), words())
                             : gpb::append_message(payload, tree_in(text));
    return problem ? *problem : decoded(encoding, payload);
}

// Each field with the groups and entries that it is in, so that order within them does not count.
// NOLINTNEXTLINE(misc-no-recursion)
void list(const fix::Items& items, const std::string& path, Lines& lines) {
    for (const fix::Item& item : items) {
        if (item.tag != fix::tag::body_length && item.tag != fix::tag::check_sum) {
            lines.push_back(fmt::format("{}{}={}", path, item.tag, item.value));
        }
        for (std::size_t index = 0; index < item.entries.size(); ++index) {
            list(item.entries[index], fmt::format("{}{}[{}].", path, item.tag, index), lines);
        }
    }
}

Lines fields_of(const fix::Tree& tree) {
    Lines lines;
    for (const fix::Items& section : tree.sections) {
        list(section, "", lines);
    }
    std::ranges::sort(lines);
    return lines;
}

}  // namespace

TEST_CASE("random messages come back whole from every encoding", "[protocol]") {
    for (int round = 0; round < 1500; ++round) {
        Random random(round);
        INFO(random.origin());
        const RandomMessage message = random_message(random);
        CAPTURE(printable(message.text));
        const Lines fields = fields_of(message.tree);
        REQUIRE(fields_of(tree_in(message.text)) == fields);
        REQUIRE(through(Encoding::json, message.text) == message.text);
        const std::string again = through(Encoding::json, through(Encoding::gpb, message.text));
        REQUIRE(fields_of(tree_in(again)) == fields);
    }
}

TEST_CASE("a damaged frame is refused or read, and nothing worse", "[protocol]") {
    int refused = 0;
    for (int round = 0; round < 1500; ++round) {
        Random random(round);
        INFO(random.origin());
        const fix::Tree tree = random_message(random).tree;
        std::string payload;
        const Encoding encoding = round % 2 == 0 ? Encoding::gpb : Encoding::json;
        encoding == Encoding::gpb ? gpb::append_message(payload, tree)
                                  : fix::append_json(payload, tree, words());
        for (int damage = 0; damage < 3; ++damage) {
            payload.at(static_cast<std::size_t>(random.between(0, std::ssize(payload) - 1))) =
                static_cast<char>(random.between(0, 255));
        }
        refused += decoded(encoding, payload).starts_with("8=") ? 0 : 1;
    }
    CHECK(refused > 500);
}

TEST_CASE("FIX JSON has names, strings and lists, and no length or checksum", "[protocol]") {
    const std::string text = framed(
        "35=D|49=a|11=x|453=2|448=p|802=1|523=s|448=q|78=0|44=1.50|5001=u|6000=2|6001=a|6001=b|"
        "95=3|96=\xFF|\xC3|93=1|89=z|");
    CHECK(
        json_of(text) ==
        R"({"Header":{"BeginString":"FIX.4.4","MsgType":"D","SenderCompID":"a"},"Body":{"ClOrdID":"x",)"
        R"("NoPartyIDs":[{"PartyID":"p","NoPartySubIDs":[{"PartySubID":"s"}]},{"PartyID":"q"}],)"
        R"("NoAllocs":[],"Price":"1.50","5001":"u","6000":[{"6001":"a"},{"6001":"b"}],)"
        "\"RawDataLength\":\"3\",\"RawData\":\"\uF7FF\\u0001\uF7C3\"},"
        R"("Trailer":{"SignatureLength":"1","Signature":"z"}})");
}

TEST_CASE("the order of JSON's keys does not matter", "[protocol]") {
    CHECK(
        decoded(
            Encoding::json,
            R"({"Body":{"NoMDEntries":[{"MDEntryPx":"1","MDEntryType":"0"}],"Text":"t","IDSource":"8",)"
            R"("EncodedText":"\u0001é","RawData":"a","RawDataLength":"1"},)"
            R"("Header":{"MsgType":"W","BeginString":"FIX.4.4"}})") ==
        framed("35=W|58=t|354=3|355=|é|268=1|269=0|270=1|22=8|95=1|96=a|"));
}

TEST_CASE("what an encoding cannot carry is refused by name", "[protocol]") {
    const auto from_json = [](const std::string& body) {
        return decoded(
            Encoding::json,
            R"({"Header":{"BeginString":"FIX.4.4","MsgType":"D"},"Body":{)" + body + "}}");
    };
    CHECK(contains(json_of(framed("35=D|58=a|58=b|")), "Text (58) appears more than once"));
    CHECK(contains(json_of(framed("35=W|268=3|269=0|269=1|")),
                   "NoMDEntries (268) is 3, and 2 entries"));
    CHECK(contains(through(Encoding::gpb, framed("35=U1234|")), "MsgType (35) \"U1234\""));
    CHECK(contains(from_json(R"("Price":1.5)"), "Price (44) must be a string"));
    CHECK(contains(from_json(R"("ClOrdId":"a")"), "the nearest is ClOrdID"));
    CHECK(contains(from_json(R"("Text":"a\u000144=1")"), "Text (58) holds SOH"));
    CHECK(contains(from_json(R"("NoPartyIDs":[{"PartyID":"a"},{}])"),
                   "NoPartyIDs (453) has entries"));
    CHECK(contains(decoded(Encoding::json, R"({"Header":{"MsgType":"D"}})"),
                   "BeginString (8) is missing"));
    CHECK(contains(decoded(Encoding::gpb, {"\0\1\0\7D\0\0\0", 8}), "version 7"));
}

TEST_CASE("a field is refused, not changed or lost, on its way to tag=value", "[protocol]") {
    const auto from_json = [](const std::string& header, const std::string& body) {
        return decoded(Encoding::json, R"({"Header":{)" + header + R"(},"Body":{)" + body + "}}");
    };
    const std::string news = R"("8":"FIX.4.4","35":"B")";
    for (const std::string wide : {R"("8":"FIX\u0000")", R"("8":"\uF7FF\uF7FEFIX")"}) {
        CHECK(from_json(wide + R"(,"35":"B")", "") ==
              "BeginString (8) holds NUL or a byte-order mark");
    }
    CHECK(from_json(news, R"("35":"B")") == "MsgType (35) belongs in the header, once");
    CHECK(from_json(news + R"(,"8":"FIX.4.4")", "") ==
          "BeginString (8) belongs in the header, once");
    CHECK(from_json(news, R"("95":"6","96":"a","58":"x")") ==
          "RawData (96) is shorter than the length before it");
    CHECK(from_json(news + R"(,"347":"UTF-8")", R"("5001":"6","5002":"a","58":"x")") ==
          "tag 5002 is shorter than the length before it");
    CHECK(from_json(news, R"("5001":"6","5002":"a","58":"x")") ==
          framed("35=B|5001=6|5002=a|58=x|"));
}

TEST_CASE("numbers travel as numbers only if their text comes back", "[protocol]") {
    using enum gpb::Kind;
    const auto number = [](std::string_view text, gpb::Kind kind) {
        const std::optional<gpb::Number> read = gpb::number_of(text, kind);
        return read ? fmt::format("{}e{}", read->value, read->exponent) : "text";
    };
    CHECK(number("-0.050", decimal) == "-50e-3");
    CHECK(number("20240301-09:30:00.250", timestamp) == "1709285400250e-3");
    CHECK(number("00:01:00", time_of_day) == "60e0");
    CHECK(number("19691231", date) == "-1e0");
    for (const std::string_view odd :
         {"007", ".5", "1.", "-0", "1e3", "12345678901234567890", ""}) {
        CHECK(number(odd, decimal) == "text");
    }
    CHECK(number("4294967296", count) == "text");
    CHECK(number("23:59:60", time_of_day) == "text");
    CHECK(gpb::text_of({12, 3}, decimal) == "12000");
}

TEST_CASE("the shipped .proto files are the dictionary's", "[protocol]") {
    for (const auto& [name, text] : gpb::proto_files(gpb::schema())) {
        INFO(name << " differs. If no number has moved, run: build/jxtp proto protocol/proto");
        std::ostringstream shipped;
        shipped << std::ifstream(JXTP_SOURCE_DIR "/protocol/proto/" + name).rdbuf();
        CHECK((shipped.str() == text));
    }
}

TEST_CASE("field numbers stay put when newer and older fields are added", "[protocol]") {
    std::vector<fix::CompactEntry> entries = fix::built_in_entries();
    std::ranges::move(fix::reference_entries(), std::back_inserter(entries));
    for (fix::CompactEntry& entry : entries) {
        if (entry[0] == "message" && entry[1] == "H") {
            entry.insert(entry.begin() + 3, {"2@2", "1180"});
        }
    }
    const gpb::Schema grown = gpb::make_schema(entries);
    const std::vector<gpb::Slot>& before = gpb::schema().type_for("H").slots;
    std::vector<gpb::Slot> after = grown.type_for("H").slots;
    std::ranges::sort(after, {}, &gpb::Slot::number);
    for (const gpb::Slot& slot : before) {
        CHECK(std::ranges::find(after, slot.name, &gpb::Slot::name)->number == slot.number);
    }
    CHECK(after.at(before.size()).name == "appl_id");
    CHECK(after.back().name == "adv_id");
}

}  // namespace jxtp::test
