#include "server/monitor/call.hpp"

#include <fmt/core.h>

#include <utility>

namespace jxtp {

std::optional<AccountId> Call::account_in(const Node& table) const {
    return table.optional("account", [&](const Node& node) {
        const std::optional<AccountId> id = venue().find_account(node.string("an account's name"));
        if (id == house_account) {
            node.refuse_value("a client's account");
        }
        if (!id) {
            throw NotFound(fmt::format("account {} does not exist", in_quotes(node.text)),
                           node.path);
        }
        return *id;
    });
}

std::optional<InstrumentId> Call::instrument_in(const Node& table) const {
    return table.optional("instrument", [&](const Node& node) {
        const Result<InstrumentId> id = venue().find_instrument(node.string("a symbol"));
        if (!id) {
            throw NotFound(id.refusal().reason, node.path);
        }
        return *id;
    });
}

const Market& Call::market_in(const Node& table) const {
    static_cast<void>(table.require(
        "instrument", &table == &query ? "a symbol in the URL, as in ?instrument=X" : "a symbol"));
    return venue().market(instrument_in(table).value_or(InstrumentId{}));
}

Page Call::page() const {
    return {query.integer_or("after", 0, INT64_MAX, 0),
            query.integer_or("limit", 1, Page::max_limit, 1000)};
}

HttpResponse json_response(std::string json, int status) {
    return {status, std::move(json += '\n')};
}

HttpResponse sliced_response(std::function<std::optional<HttpResponse>()> slice) {
    return {.next_slice = [slice = std::move(slice)](HttpResponse& response) {
        std::optional<HttpResponse> whole = slice();
        if (whole) {
            whole->headers = std::move(response.headers);
            response = std::move(*whole);
        }
        return whole.has_value();
    }};
}

HttpResponse refusal_response(const Refusal& refusal, std::string_view field) {
    switch (refusal.code) {
        case Code::storage_unavailable: return problem(503, refusal.reason);
        case Code::unknown_order: return problem(404, refusal.reason, field);
        default: return problem(409, refusal.reason, field);
    }
}

}  // namespace jxtp
