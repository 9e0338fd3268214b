// A proxy's HTTP port: the exchange's routes about traffic, and what its ledger makes of that.
#include <algorithm>

#include "protocol/ledger/ledger.hpp"
#include "server/api/routes.hpp"
#include "server/monitor/filters.hpp"
#include "server/session/rules/read_rule.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

HttpResponse get_seen_orders(Call& call) {
    ListWriter list(call.page());
    constexpr std::array<Text, 6> statuses{"open",   "SENT",      "ACCEPTED",
                                           "FILLED", "CANCELLED", "REJECTED"};
    const auto status = call.query.optional_choice<std::size_t>("status", statuses);
    const std::optional<std::string> account = name_filter(call, "account");
    const std::optional<std::string> instrument = name_filter(call, "instrument");
    const std::optional<std::string> id = name_filter(call, "order");
    for (const auto& entry : call.backend.ledger->orders()) {
        const LedgerOrder& order = entry.second;
        const bool has_status =
            !status ||
            (*status == 0 ? order.is_open() : statuses.at(*status) == order.status_name());
        if (has_status && passes(account, order.account) && passes(instrument, order.instrument) &&
            (!id || order.has_had_id(*id))) {
            list.add(order.id, [&](JsonWriter& json) { view_ledger_order(json, order); });
        }
    }
    return list.response();
}

HttpResponse get_seen_positions(Call& call) {
    ListWriter list(call.page());
    const std::optional<std::string> account = name_filter(call, "account");
    const std::optional<std::string> instrument = name_filter(call, "instrument");
    for (const Holding& holding : call.backend.ledger->holdings()) {
        if (passes(account, holding.account.name) &&
            passes(instrument, holding.instrument.symbol)) {
            list.add(static_cast<std::int64_t>(holding.position.id.value_or(PositionId{})),
                     [&](JsonWriter& json) { view_holding(json, holding); });
        }
    }
    return list.response();
}

HttpResponse post_fault(Call& call) {
    static_cast<void>(read_proxy_rule(call.body));
    return post_rule(call);
}

}  // namespace

std::vector<Route> proxy_routes() {
    constexpr std::array<Text, 14> shared{"/",
                                          "/console/{file}",
                                          "/healthz",
                                          "/api/info",
                                          "/api/rules",
                                          "/api/rules/{id}",
                                          "/api/sessions",
                                          "/api/sessions/{id}",
                                          "/api/messages",
                                          "/api/messages/{id}/life",
                                          "/api/monitor",
                                          "/api/findings",
                                          "/api/decode",
                                          "/api/stream"};
    std::vector<Route> own;
    for (Route route : routes()) {
        route.serve = route.serve == post_rule ? post_fault : route.serve;
        if (std::ranges::find(shared, route.path) != shared.end() || route.serve == get_clock) {
            own.push_back(route);
        }
    }
    own.push_back(
        {"GET", "/api/orders", get_seen_orders, "account instrument order status after limit"});
    own.push_back({"GET", "/api/positions", get_seen_positions, "account instrument after limit"});
    return own;
}

}  // namespace jxtp
