// Reading and writing decimals.
#include "matching/values/decimal.hpp"

#include "support/catch.hpp"

namespace jxtp::test {
namespace {

std::string read(const std::string& text) {
    const Result<Decimal> value = Decimal::parse(text);
    return value ? value->to_string()
                 : "code " + std::to_string(static_cast<int>(value.refusal().code));
}

}  // namespace

TEST_CASE("a decimal is read exactly and written plainly", "[matching]") {
    const std::string nines(38, '9');
    const std::vector<std::pair<std::string, std::string>> cases{
        {"0.29", "0.29"},
        {"1.13000", "1.13"},
        {"100", "100"},
        {"-0.00000001", "-0.00000001"},
        {"+.5", "0.5"},
        {"5.", "5"},
        {"007", "7"},
        {"1e5", "100000"},
        {"1.25E+1", "12.5"},
        {"125e-5", "0.00125"},
        {"100.001", "100.001"},
        {"-0", "0"},
        {"0e999999999999999999999", "0"},
        {"1." + std::string(500, '0'), "1"},
        {"0." + std::string(500, '0') + "1e501", "1"},
        {nines, nines},
        {"-0." + nines, "-0." + nines}};
    for (const auto& [text, written] : cases) {
        CAPTURE(text);
        CHECK(read(text) == written);
    }
}

TEST_CASE("text that is no number is an invalid field", "[matching]") {
    for (const char* text : {"", "-", ".", "e5", "1e", "1e+", "1,5", "1.2.3", " 1", "1 ", "0x10",
                             "NaN", "Infinity", "--1", "+-1", "1_000"}) {
        CAPTURE(text);
        CHECK(read(text) == "code 2");
    }
}

TEST_CASE("a number that cannot be held exactly is out of range, never rounded", "[matching]") {
    for (const std::string& text : Lines{"1e38", "1e400", "1e-39", "1e99999999999999999999",
                                         std::string(39, '1'), "1." + std::string(38, '0') + "1"}) {
        CAPTURE(text);
        CHECK(read(text) == "code 10");
    }
}

TEST_CASE("a change of scale never loses digits or overflows", "[matching]") {
    CHECK((Decimal{125, 2}.mantissa_at(4) == 12500));
    CHECK((Decimal{1200, 3}.mantissa_at(1) == 12));
    CHECK_FALSE(Decimal{125, 2}.mantissa_at(1).has_value());
    CHECK_FALSE(Decimal{power_of_ten(30), 0}.mantissa_at(8).has_value());
    CHECK((Decimal{1200, 3} == Decimal{12, 1}));
}

}  // namespace jxtp::test
