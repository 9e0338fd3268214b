// Money's arithmetic, against exact fractions.
#include "matching/values/money.hpp"

#include "fraction.hpp"
#include "support/catch.hpp"
#include "support/floor.hpp"
#include "support/random.hpp"

namespace jxtp::test {
namespace {

std::int64_t any_size(Random& random, int max_digits) {
    const auto digits = static_cast<int>(random.between(1, max_digits));
    return random.between(1, static_cast<std::int64_t>(power_of_ten(digits)));
}

Decimal any_value(Random& random) {
    const Int128 size = Int128{any_size(random, 15)} * any_size(random, 18);
    return {random.one_in(2) ? size : -size, static_cast<int>(random.between(0, 24))};
}

}  // namespace

TEST_CASE("money rounds half to even", "[matching]") {
    CHECK(Money(decimal("0.00000000005")).to_string(10) == "0");
    CHECK(Money(decimal("-0.00000000005")).to_string(10) == "0");
    CHECK(Money(decimal("0.00000000015")).to_string(10) == "0.0000000002");
    CHECK(Money(decimal("-0.00000000025")).to_string(10) == "-0.0000000002");
    CHECK(Money(decimal("0.000000000050000000000000000001")).to_string(10) == "0.0000000001");
    CHECK(Money(decimal("9.99999999995")).to_string(10) == "10");
    CHECK(Money(decimal("1")).per(decimal("2048"), 10).to_string() == "0.0004882812");
    CHECK(Money(decimal("3")).per(decimal("2048"), 10).to_string() == "0.0014648438");
}

TEST_CASE("money agrees with exact fractions", "[matching]") {
    Random random;
    INFO(random.origin());
    for (int round = 0; round < 3000; ++round) {
        const Decimal a = any_value(random);
        const Decimal b = any_value(random);
        CAPTURE(a.to_string(), b.to_string());
        const Money money = Money(a) - Money(b);
        const Fraction exact = fraction(a) - fraction(b);
        const auto places = static_cast<int>(random.between(10, 24));
        REQUIRE(money.to_string() == text_of(exact, 30));
        REQUIRE(money.to_string(places) == text_of(exact, places));
        REQUIRE(money.rounded(places).to_string() == text_of(exact, places));
        REQUIRE((Money::parse(money.to_string()) == money));

        const auto whole = static_cast<std::uint64_t>(any_size(random, 18));
        const std::uint64_t part = static_cast<std::uint64_t>(any_size(random, 18)) % whole;
        const Fraction share = exact * part / whole * Fraction(ten_to(30));
        const Fraction cut = Fraction(numerator(share) / denominator(share)) / Fraction(ten_to(30));
        REQUIRE(money.share(part, whole).to_string() == text_of(cut, 30));

        const Decimal amount{any_size(random, 18), static_cast<int>(random.between(0, 12))};
        if (const Fraction average = abs(exact) / fraction(amount); average < ten_to(15)) {
            REQUIRE(money.per(amount, 10).to_string() == text_of(average));
        }
    }
}

TEST_CASE("money's products, quotients and order agree with exact fractions", "[matching]") {
    Random random;
    INFO(random.origin());
    const auto small_value = [&](int digits, int scale) {
        return Decimal{Int128{any_size(random, digits)} * (random.one_in(2) ? 1 : -1),
                       static_cast<int>(random.between(0, scale))};
    };
    for (int round = 0; round < 6000; ++round) {
        const Decimal a = round % 2 == 0 ? any_value(random) : small_value(18, 12);
        const Decimal b = small_value(16, 13);
        const auto places = static_cast<int>(random.between(10, 30));
        CAPTURE(a.to_string(), b.to_string(), places);
        REQUIRE(Money(a).to_string(places) == text_of(fraction(a), places));
        REQUIRE((Money(a) < Money(b)) == (fraction(a) < fraction(b)));
        const auto agrees = [&](const Money& found, const Fraction& exact) {
            return abs(exact) < ten_to(45) ? found.to_string() == text_of(exact, places)
                                           : found.to_string(0).size() >= 46;
        };
        REQUIRE(agrees(Money(a).times(b, places), fraction(a) * fraction(b)));
        REQUIRE(agrees(Money(a).over(b, places), fraction(a) / fraction(b)));
    }
}

TEST_CASE("money reads only plain digits that fit", "[matching]") {
    for (const std::string& text : Lines{"", "-", ".5", "1e5", "1.2.3", "abc", std::string(47, '9'),
                                         "0." + std::string(31, '1')}) {
        CAPTURE(text);
        CHECK_FALSE(Money::parse(text).has_value());
    }
}

}  // namespace jxtp::test
