// Which rule a message sets off.
#include "server/session/rules/read_rule.hpp"

#include "support/fake_client.hpp"

namespace jxtp::test {
namespace {

Rule rule_from(const std::string& members) {
    return read_rule(parse_json(R"({"then":{"action":"drop"},)" + members + "}"),
                     [](std::string_view) { return nullptr; });
}

// The id of the rule that each of `count` orders sets off, or a dot.
std::string fire(RuleBook& rules, int count, std::string_view account = "alice",
                 std::string_view price = "1") {
    std::string ids;
    for (; count > 0; --count) {
        const RulePointer rule =
            rules.fire({MessageType::order, "X", Mode::gtc, decimal("1"), decimal(price)}, account,
                       Protocol::jxtp);
        ids += rule ? std::to_string(rule->id) : ".";
    }
    return ids;
}

}  // namespace

TEST_CASE("a rule that skips, or has run out, leaves the message to the next", "[server]") {
    RuleBook rules({rule_from(R"("skip":2,"times":2)"), rule_from(R"("times":3)")}, 1);
    CHECK(fire(rules, 7) == "22112..");
    rules.reset(std::nullopt);
    CHECK(fire(rules, 7) == "22112..");
}

TEST_CASE("a rule's draws do not depend on other rules or other accounts", "[server]") {
    const Rule coin = rule_from(R"("probability":0.5,"when":{"account":"alice"})");
    RuleBook alone({coin}, 1);
    RuleBook shared({coin, rule_from(R"("probability":0.5,"when":{"account":"bob"})")}, 1);
    std::string mixed;
    for (int round = 0; round < 60; ++round) {
        fire(shared, round % 3, "bob");
        mixed += fire(shared, 1);
    }
    CHECK(mixed == fire(alone, 60));
}

TEST_CASE("two rules with the same text draw apart", "[server]") {
    const Rule coin = rule_from(R"("probability":0.5)");
    RuleBook rules({coin, coin}, 1);
    const std::string ids = fire(rules, 4000);
    CHECK(std::abs(std::ranges::count(ids, '1') - 2000) < 150);
    CHECK(std::abs(std::ranges::count(ids, '2') - 1000) < 150);
}

TEST_CASE("ranges compare exactly, whatever the size of the number", "[server]") {
    RuleBook rules({rule_from(R"("when":{"price":{"min":"0.000000000002","max":1e20}})")}, 1);
    CHECK(fire(rules, 1, "", "0.000000000001") == ".");
    CHECK(fire(rules, 1, "", "0.000000000002") == "1");
    CHECK(fire(rules, 1, "", "1e20") == "1");
    CHECK(fire(rules, 1, "", "100000000000000000000.000000000001") == ".");
    CHECK(fire(rules, 1, "", "1e37") == ".");
}

}  // namespace jxtp::test
