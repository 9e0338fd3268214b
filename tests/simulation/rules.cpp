#include "simulation/rules.hpp"

#include <fmt/core.h>

#include <array>

namespace jxtp::simulation {
namespace {

struct RuleKind {
    std::string_view when;
    std::string_view then;
};

constexpr std::string_view on_order = R"("type":"order")";
constexpr std::string_view on_change = R"("type":["cancel","amend"])";
constexpr std::string_view on_trade = R"("type":"trade")";
constexpr std::string_view on_any = R"("type":["order","cancel","status","trade","ok","hello"])";
constexpr std::string_view on_fix = R"("type":["status","trade"],"protocol":"fix")";

// Each FIX order must get its answer, and a low_seq after a lost message would pass for that one.
constexpr std::string_view on_jxtp_order = R"("type":"order","protocol":"jxtp")";

constexpr auto rule_kinds = std::to_array<RuleKind>({
    {on_order, R"("action":"reject")"},
    {on_change, R"("action":"reject")"},
    {on_jxtp_order, R"("action":"ignore")"},
    {on_order, R"("action":"hold")"},
    {on_order, R"("action":"cancel","delay_ms":300)"},
    {on_order, R"("action":"fill")"},
    {on_order, R"("action":"fill","parts":["25%","50%"],"rest":"cancel")"},
    {on_order, R"("action":"fill","parts":2,"delay_ms":900,"price":"100")"},
    {on_change, R"("action":"fill","amount":1)"},
    {on_trade, R"("action":"bust")"},
    {on_trade, R"("action":"correct","price":"99.5")"},
    {on_any, R"("action":"delay","delay_ms":{"min":1,"max":400})"},
    {on_any, R"("action":"drop")"},
    {on_any, R"("action":"duplicate","count":2)"},
    {on_any, R"("action":"reorder")"},
    {on_any, R"("action":"garble")"},
    {on_any, R"("action":"split","bytes":70,"delay_ms":5)"},
    {on_any, R"("action":"gap","count":2)"},
    {on_any, R"("action":"disconnect")"},
    {on_fix, R"("action":"disconnect","at":"before")"},
    {on_jxtp_order, R"("action":"disconnect","at":"before")"},
    {on_any, R"("action":"silence","duration_ms":300)"},
    {on_fix, R"("action":"bad_checksum")"},
    {on_fix, R"("action":"bad_length")"},
    {on_fix, R"("action":"stale_time")"},
    {R"("type":"order","protocol":"fix")", R"("action":"resend_request")"},
});

}  // namespace

std::string random_rule(Dice& dice) {
    const RuleKind& kind = dice.among(rule_kinds);
    const std::int64_t tenths = dice.between(1, 9);
    return fmt::format(R"({{"when":{{{}}},"then":{{{}}},"probability":0.{},"times":{}}})",
                       kind.when, kind.then, tenths, dice.between(1, 6));
}

}  // namespace jxtp::simulation
