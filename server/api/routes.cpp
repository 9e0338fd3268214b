#include "server/api/routes.hpp"

namespace jxtp {

std::optional<InstrumentId> ApiCall::instrument_in(const Node& table) const {
    return table.optional("instrument", [&](const Node& node) {
        const Result<InstrumentId> id = venue().find_instrument(node.string("a symbol"));
        if (!id) {
            throw NotFound(id.refusal().reason, node.path);
        }
        return *id;
    });
}

const Market& ApiCall::market_in(const Node& table) const {
    static_cast<void>(table.require(
        "instrument", &table == &query ? "a symbol in the URL, as in ?instrument=X" : "a symbol"));
    return venue().market(instrument_in(table).value_or(InstrumentId{}));
}

Routes exchange_routes(const ApiTargets& targets) {
    Routes all;
    for (const ApiRoutes& some :
         {gateway_routes(), metrics_routes(), listing_routes(), market_routes(), trading_routes(),
          desk_routes(), reconcile_routes(), send_routes(), clock_routes(), reset_routes(),
          fix_routes()}) {
        for (const auto& route : some) {
            const auto serve = [&targets, handler = route.serve](Call& call) {
                ApiCall own{std::move(call), targets};
                return handler(own);
            };
            all.push_back({route.method, route.path, serve, route.query_keys, route.guard,
                           route.takes_bytes, route.outlasts_storage});
        }
    }
    return all;
}

}  // namespace jxtp
