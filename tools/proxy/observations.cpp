#include "tools/proxy/observations.hpp"

#include "server/monitor/filters.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::size_t max_seen_accounts = 10'000;

HttpResponse get_seen_orders(const Call& call, const Ledger& ledger) {
    ListWriter list(call.page());
    constexpr std::array<Text, 6> statuses{"open",   "SENT",      "ACCEPTED",
                                           "FILLED", "CANCELLED", "REJECTED"};
    const auto status = call.query.optional_choice<std::size_t>("status", statuses);
    const std::optional<std::string> account = name_filter(call, "account");
    const std::optional<std::string> instrument = name_filter(call, "instrument");
    const std::optional<std::string> id = name_filter(call, "order");
    for (const auto& entry : ledger.orders()) {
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

HttpResponse get_seen_positions(const Call& call, const Ledger& ledger) {
    ListWriter list(call.page());
    const std::optional<std::string> account = name_filter(call, "account");
    const std::optional<std::string> instrument = name_filter(call, "instrument");
    for (const Holding& holding : ledger.holdings()) {
        if (passes(account, holding.account.name) &&
            passes(instrument, holding.instrument.symbol)) {
            list.add(static_cast<std::int64_t>(holding.position.id.value_or(PositionId{})),
                     [&](JsonWriter& json) { view_holding(json, holding); });
        }
    }
    return list.response();
}

}  // namespace

std::optional<AccountId> Observations::add_account(const std::string& name) {
    if (!ids_.contains(name) && names_.size() < max_seen_accounts) {
        names_.push_back(name);
        ids_.emplace(names_.back(), static_cast<AccountId>(names_.size()));
    }
    return find_account(name);
}

std::optional<AccountId> Observations::find_account(std::string_view name) const {
    const auto found = ids_.find(name);
    return found != ids_.end() ? std::optional(found->second) : std::nullopt;
}

Routes Observations::routes() const {
    return {
        {"GET", "/api/orders", [this](Call& call) { return get_seen_orders(call, ledger); },
         "account instrument order status after limit"},
        {"GET", "/api/positions", [this](Call& call) { return get_seen_positions(call, ledger); },
         "account instrument after limit"},
    };
}

void Observations::view_status(JsonWriter& json) const {
    json.key("upstream").begin_object().key("address").string(upstream_address);
    json.key("connections").number(std::ssize(upstream_connections));
    if (!upstream_failure.empty()) {
        json.key("failure").string(upstream_failure);
    }
    json.end_object();
}

}  // namespace jxtp
