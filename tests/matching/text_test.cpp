// Repeating users' text, and guessing what they meant.
#include "matching/text.hpp"

#include <array>

#include "support/catch.hpp"

namespace jxtp::test {

TEST_CASE("control characters are spelt out, and other text is left alone", "[matching]") {
    CHECK(printable("a\x1b[2J\n\x7f") == "a\\u001b[2J\\u000a\\u007f");
    CHECK(printable("\xC2\x9B") == "\\u009b");
    CHECK(printable("日本語 £") == "日本語 £");
}

TEST_CASE("an excerpt never cuts a character in two", "[matching]") {
    const std::string start(79, 'a');
    CHECK(excerpt(start + "日本") == start + "...");
    CHECK(excerpt(start + "b") == start + "b");
}

TEST_CASE("the nearest name is the one that was probably meant", "[matching]") {
    constexpr std::array<std::string_view, 5> names{"tick", "lot", "symbol", "jxtp_port", "seed"};
    CHECK(std::string(nearest("tikc", names)) == "tick");
    CHECK(std::string(nearest("Symbol", names)) == "symbol");
    CHECK(std::string(nearest("port", names)) == "jxtp_port");
    CHECK(std::string(nearest("tick_size", names)) == "tick");
    CHECK(nearest("tick", {}).empty());
}

}  // namespace jxtp::test
