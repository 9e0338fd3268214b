// Compares what a client believes with the exchange's record.
#include <set>

#include "server/api/routes.hpp"
#include "server/trading/reconciliation.hpp"

namespace jxtp {
namespace {

// A client that knows none of a million open orders needs no line for each.
constexpr std::size_t max_listed_differences = 1000;

Standing standing_of(const OrderReport& order) {
    return {order.status == OrderStatus::accepted, order.filled, order.amount.minus(order.filled)};
}

// First the orders that the client names, and then the open ones that it has not.
class Reconciling {
public:
    explicit Reconciling(ApiCall& call) : sequencer_(call.sequencer) {
        constexpr std::array<std::string_view, 3> keys{"account", "positions", "orders"};
        constexpr std::array<std::string_view, 3> order_keys{"open", "filled", "left"};
        const Node& body = call.body;
        body.allow_only(keys);
        static_cast<void>(body.require("account", "the name of the client's account"));
        account_ = call.account_in(body).value_or(house_account);
        const Node* orders = body.find("orders");
        if (orders != nullptr) {
            unread_ = read_standings(*orders);
            for (const Node& order : orders->children) {
                order.allow_only(order_keys);
            }
        }
        if (orders == nullptr || body.find("positions") != nullptr) {
            compare_holdings(
                read_holdings(body.require("positions", "an object of amounts by instrument")),
                holdings_of(call.venue(), account_), differences_);
        }
        scan_.filter = {.account = call.venue().account(account_).name,
                        .status = OrderStatus::accepted,
                        .limit = INT64_MAX};
        scan_.is_done = orders == nullptr;
    }

    std::optional<HttpResponse> slice() {
        if (const auto failure = unread_.empty() ? find_unnamed() : read_named()) {
            return refusal_response(*failure);
        }
        if (differences_.size() > max_listed_differences) {
            unlisted_ += differences_.size() - max_listed_differences;
            differences_.erase(differences_.begin() + max_listed_differences, differences_.end());
        }
        return scan_.is_done ? std::optional(answer()) : std::nullopt;
    }

private:
    std::optional<Refusal> read_named() {
        constexpr int slice_orders = 250;
        for (int count = 0; count < slice_orders && !unread_.empty(); ++count) {
            const auto claim = unread_.extract(unread_.begin());
            std::optional<Standing> actual;
            if (std::optional<Refusal> failure =
                    sequencer_.store().read_order(sequencer_.venue().account(account_), claim.key(),
                                                  [&](const OrderReport& order) {
                                                      actual = standing_of(order);
                                                      named_.insert(order.id);
                                                  })) {
                return failure;
            }
            compare_order(claim.key(), &claim.mapped(), actual ? &*actual : nullptr, differences_);
        }
        return std::nullopt;
    }

    std::optional<Refusal> find_unnamed() {
        if (scan_.is_done) {
            return std::nullopt;
        }
        return sequencer_.store().read_orders(scan_, [&](const OrderReport& order) {
            if (!named_.contains(order.id)) {
                const Standing actual = standing_of(order);
                compare_order(order.latest_id(), nullptr, &actual, differences_);
            }
        });
    }

    [[nodiscard]] HttpResponse answer() const {
        return json_response(json_object([&](JsonWriter& json) {
            json.key("agrees").boolean(differences_.empty());
            json.key("count").number(static_cast<std::int64_t>(differences_.size() + unlisted_));
            json.key("differences").begin_array();
            for (const Difference& difference : differences_) {
                view_difference(json.begin_object(), difference);
                json.end_object();
            }
            json.end_array();
        }));
    }

    Sequencer& sequencer_;
    AccountId account_{};
    Standings unread_;
    std::set<OrderId> named_;
    HistoryScan scan_;
    Differences differences_;
    std::size_t unlisted_ = 0;
};

HttpResponse post_reconcile(ApiCall& call) {
    return sliced_response(
        [reconciling = std::make_shared<Reconciling>(call)] { return reconciling->slice(); });
}

}  // namespace

ApiRoutes reconcile_routes() {
    return {{"POST", "/api/reconcile", post_reconcile}};
}

}  // namespace jxtp
