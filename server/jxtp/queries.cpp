#include "server/jxtp/queries.hpp"

#include "matching/checks.hpp"

namespace jxtp {

Queries::Problem Queries::answer(PortfolioQuery query, const Reply& reply) {
    std::vector<const Position*> held;
    for (const auto& [instrument, position] : venue_.positions(query.account)) {
        if (!position.amount.is_zero()) {
            held.push_back(&position);
        }
    }
    reply.send(encoder_.ok(held.size()));
    for (const Position* position : held) {
        reply.send(encoder_.position(*position));
    }
    return std::nullopt;
}

Queries::Problem Queries::answer(AccountQuery query, const Reply& reply) {
    reply.send(
        encoder_.account(venue_.account(query.account), profit_by_currency(venue_, query.account)));
    return std::nullopt;
}

Queries::Problem Queries::answer(InstrumentsQuery /*query*/, const Reply& reply) {
    reply.send(encoder_.ok(venue_.markets().size()));
    for (const Market& market : venue_.markets()) {
        reply.send(encoder_.instrument(market.instrument));
    }
    return std::nullopt;
}

Queries::Problem Queries::answer(OpenOrdersQuery query, const Reply& reply) {
    const std::vector<const Order*> orders = venue_.orders().open_orders(query.account);
    reply.send(encoder_.ok(orders.size()));
    for (const Order* order : orders) {
        reply.send(encoder_.status(report(*order)));
    }
    return std::nullopt;
}

Queries::Problem Queries::answer(OrderQuery query, const Reply& reply) {
    if (const Order* order = venue_.orders().find(query.account, query.order)) {
        reply.send(encoder_.status(report(*order)));
        return std::nullopt;
    }
    std::optional<Body> status;
    Problem problem =
        store_.read_order(venue_.account(query.account), query.order,
                          [&](const OrderReport& order) { status = encoder_.status(order); });
    if (problem) {
        return problem;
    }
    if (!status) {
        return unknown_order(query.order);
    }
    reply.send(*status);
    return std::nullopt;
}

Queries::Problem Queries::answer(TradesQuery query, const Reply& reply) {
    // The count goes first, so the rows wait here.
    std::vector<std::pair<std::string, Timestamp>> rows;
    Problem problem = store_.read_trades(
        venue_.account(query.account), {query.after, query.limit}, [&](const TradeReport& trade) {
            rows.emplace_back(encoder_.trade(trade).text, trade.time);
        });
    if (problem) {
        return problem;
    }
    reply.send(encoder_.ok(rows.size()));
    for (const auto& [body, time] : rows) {
        reply.send({body}, time);
    }
    return std::nullopt;
}

Queries::Problem Queries::answer(BookQuery query, const Reply& reply) {
    const Result<InstrumentId> id = venue_.find_instrument(query.symbol);
    if (!id) {
        return id.refusal();
    }
    const Market& market = venue_.market(*id);
    Depth depth;
    depth.read(market.book, query.depth);
    reply.send(encoder_.quote(market.instrument, depth));
    return std::nullopt;
}

}  // namespace jxtp
