// Finding messages in logs, however they are written and however the bytes arrive.
#include "protocol/logs/log_scanner.hpp"

#include <fmt/format.h>

#include "protocol/fix/framer.hpp"
#include "support/catch.hpp"
#include "support/fix_text.hpp"

namespace jxtp::test {
namespace {

std::string replaced(std::string text, std::string_view separator) {
    for (std::size_t at = text.find(fix::soh); at != std::string::npos;
         at = text.find(fix::soh, at + separator.size())) {
        text.replace(at, 1, separator);
    }
    return text;
}

Lines scan(const std::string& log, std::size_t piece) {
    LogScanner scanner(fix::Vocabulary::standard());
    Lines found;
    for (std::size_t at = 0; at < log.size(); at += piece) {
        scanner.feed(std::string_view(log).substr(at, piece));
        const auto rest = at + piece < log.size() ? LogScanner::Rest::more : LogScanner::Rest::none;
        while (const LogEntry* entry = scanner.next(rest)) {
            found.push_back(fmt::format("{} {}{}", entry->line, entry->text,
                                        fmt::join(entry->problems, " / ")));
        }
    }
    return found;
}

Lines scan(const std::string& log) {
    Lines whole = scan(log, log.size());
    CHECK(scan(log, 1) == whole);
    CHECK(scan(log, 7) == whole);
    return whole;
}

std::string beat() {
    return framed("35=0|34=8|");
}

}  // namespace

TEST_CASE("the work stays in proportion to the log, and can be cut into slices", "[protocol]") {
    const auto repeated = [](std::string_view text, int times) {
        std::string all;
        for (int count = 0; count < times; ++count) {
            all += text;
        }
        return all;
    };
    constexpr std::size_t piece = 65'536;
    const std::string log =
        GENERATE_REF(repeated("8=FIX.4.4^A9=99999^A35=0^A10=000^A\n", 20'000),
                     repeated("8=FIX.4.4|9=320005|35=0|10=000|\n", 40'000),
                     R"({"type":"beat","a":[)" + repeated("1,", 2'000'000) + "1]}");
    LogScanner scanner(fix::Vocabulary::standard());
    std::size_t found = 0;
    for (std::size_t at = 0; at < log.size(); at += piece) {
        scanner.feed(std::string_view(log).substr(at, piece));
        const auto rest = at + piece < log.size() ? LogScanner::Rest::more : LogScanner::Rest::none;
        for (std::size_t until = 0; scanner.work() >= until;) {
            CHECK(scanner.next(rest, until) == nullptr);
            until = scanner.work() + piece;
            while (scanner.next(rest, until) != nullptr) {
                ++found;
            }
        }
    }
    CHECK(found == split(log, '\n').size());
    CHECK(scanner.work() < (6 * log.size()) + (8 * fix::max_message_bytes));
}

TEST_CASE("any separator, prefix and line end gives the same messages", "[protocol]") {
    const std::string separator =
        GENERATE("\x01", "|", "^A", ";", " | ", "\\u0001", "\\001", "<SOH>", "␁", " ");
    CAPTURE(separator);
    std::string order;
    fix::append_frame(order, "FIXT.1.1", with_soh("35=D|58=a") + "|b;c d" + with_soh("|11=x|"));
    const std::string first = replaced(order, separator);
    const std::string second = replaced(beat(), separator);
    const std::string bare = second.substr(0, second.size() - separator.size());
    CHECK(scan(first + second + bare + first) ==
          Lines{"1 " + order, "1 " + beat(), "1 " + beat(), "1 " + order});
    CHECK(scan("8 {x} 58=FIX.4.4 is fine\r\n12:00:08 <FIX.4.4:A->B, in> (" + first +
               ")\r\nevent\n18" + bare) == Lines{"2 " + order, "4 " + beat()});
}

TEST_CASE("a data field may hold a whole message, and a line end", "[protocol]") {
    const std::string inner = beat() + "\n";
    std::string outer;
    fix::append_frame(outer, "FIX.4.4",
                      with_soh(fmt::format("35=n|212={}|213={}|", inner.size(), inner)));
    CHECK(scan(outer + beat()) == Lines{"1 " + outer, "2 " + beat()});
    CHECK(scan(replaced(outer, "|")) == Lines{"1 " + outer});
}

TEST_CASE("a flawed message is found, with the right values, and takes no other with it",
          "[protocol]") {
    // The first one's length reaches exactly to the second one's CheckSum.
    CHECK(scan(with_soh("8=FIX.4.4|9=37|35=0|10=1|") + beat()) ==
          Lines{with_soh("1 8=FIX.4.4|9=37|35=0|10=1|") +
                    "BodyLength (9) is 37; it must be 5 / CheckSum (10) is 1; it must be 216",
                "1 " + beat()});
    CHECK(scan("8=FIX.4.4|9=900|35=D|11=\nrestarting\n" + beat()) ==
          Lines{with_soh("1 8=FIX.4.4|9=900|35=D|11=|") +
                    "it has no CheckSum (10), so it may be cut short",
                "3 " + beat()});
    CHECK(contains(scan(framed("35=0|oops|112=a|")).at(0),
                   "what follows MsgType (35) is not tag=value"));
}

TEST_CASE("JXTP and FIX JSON are found, also inside a log's own JSON", "[protocol]") {
    CHECK(scan(R"(< {"type":"ok",
"seq":1}{"level":"info","type":"net","msg":{"type":"beat"}}
{"type":"order","id":
> {"Header":{"BeginString":"FIX.4.4","MsgType":"0","MsgSeqNum":"8"}})") ==
          Lines{"1 {\"type\":\"ok\",\n\"seq\":1}", R"(2 {"type":"beat"})",
                R"(3 {"type":"order","id":it is not valid JSON from its byte 23 on)",
                "4 " + beat()});
}

}  // namespace jxtp::test
