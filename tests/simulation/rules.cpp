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
constexpr std::string_view on_request = R"("type":["order","cancel","amend"])";
constexpr std::string_view on_report = R"("type":["order","amend","status","trade"])";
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
    {on_trade, R"("action":"bust","delay_ms":700,"fields":{"58":"later"})"},
    {on_trade, R"("action":"correct","amount":"50%","delay_ms":300)"},
    {on_request, R"("action":"pend")"},
    {on_request, R"("action":"pend","delay_ms":0)"},
    {on_request, R"("action":"pend","delay_ms":500)"},
    {on_request, R"("action":"refuse","delay_ms":200)"},
    {on_order, R"("action":"cancel","reason":"in own words")"},
    {on_order, R"("action":"restate","price":"100","delay_ms":400)"},
    {on_trade, R"("action":"restate","amount":"50%")"},
    {on_order, R"("action":"done_for_day","delay_ms":200)"},
    {on_change, R"("action":"fill","late":true,"amount":1,"delay_ms":300)"},
    {R"("type":"order","fields":{"40":"2","mode":"GTC"})",
     R"("action":"fill","delay_ms":300,"fields":{"30":"XRUL","note":1})"},
    {on_report, R"("action":"edit","fields":{"58":"edited","note":"edited"})"},
    {on_report,
     R"("action":"duplicate","level":"application","fields":{"5002":"Y","repeated":true})"},
    {on_report, R"("action":"reorder","level":"application","fields":{"5003":"Y"})"},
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
    {on_fix, R"("action":"bad_amounts")"},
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
