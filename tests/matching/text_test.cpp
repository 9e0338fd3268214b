// Keeping, building and repeating text, and guessing what users meant.
#include "matching/values/text.hpp"

#include <algorithm>
#include <array>

#include "matching/values/reverse_text.hpp"
#include "matching/values/short_text.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

namespace jxtp::test {
namespace {

// By the whole table.
std::size_t edits_between(const std::string& a, const std::string& b) {
    std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            std::size_t& cell = table[i][j];
            cell = i == 0 || j == 0
                       ? i + j
                       : std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                                   table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cell = std::min(cell, table[i - 2][j - 2] + 1);
            }
        }
    }
    return table.back().back();
}

}  // namespace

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

TEST_CASE("the nearest name is the first that takes the fewest edits", "[matching]") {
    Random random;
    INFO(random.origin());
    for (int round = 0; round < 2000; ++round) {
        const std::int64_t longest = random.one_in(4) ? 80 : 8;
        const auto word = [&] {
            std::string letters(static_cast<std::size_t>(random.between(0, longest)), ' ');
            std::ranges::generate(letters,
                                  [&] { return static_cast<char>(random.between('a', 'c')); });
            return letters;
        };
        const std::string text = word();
        const std::array words{word(), word(), word()};
        const auto cost = [&](const std::string& other) {
            const bool is_part = text.size() > 2 && (text.find(other) != std::string::npos ||
                                                     other.find(text) != std::string::npos);
            return std::min(2 * edits_between(text, other), is_part ? 3 : SIZE_MAX);
        };
        const std::vector<std::string_view> names(words.begin(), words.end());
        REQUIRE(std::string(nearest(text, names)) == *std::ranges::min_element(words, {}, cost));
    }
}

TEST_CASE("a short text keeps any length, and survives being moved", "[matching]") {
    ShortText kept;
    for (std::string text; text.size() < 300; text += static_cast<char>(text.size())) {
        ShortText made(text);
        ShortText moved(std::move(made));
        kept = std::move(moved);
        REQUIRE(std::string(kept.view()) == text);
    }
}

TEST_CASE("numbers are written whole at every change of length", "[matching]") {
    const auto written = [](auto value) { return std::string(ReverseText().number(value).view()); };
    for (int digits = 0; digits <= 18; ++digits) {
        const auto power = static_cast<std::int64_t>(power_of_ten(digits));
        for (const std::int64_t value : {power - 1, power, 1 - power, -power}) {
            CHECK(written(value) == std::to_string(value));
        }
    }
    CHECK(written(INT64_MIN) == "-9223372036854775808");
    CHECK(written(Decimal{Int128{INT64_MAX} + 1, 0}) == "9223372036854775808");
    CHECK(written(Decimal{-power_of_ten(30) - 50, 32}) == "-0.0100000000000000000000000000005");
    CHECK(written(Decimal{1200, 2}) == "12");
    CHECK(written(Decimal{0, 5}) == "0");
    CHECK(ReverseText().text("").view().empty());
}

}  // namespace jxtp::test
