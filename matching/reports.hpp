// Orders and trades in plain decimals. A report stands without its instrument, so one from the
// database means the same whatever the tick is today. Its text belongs to whoever made it.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "matching/trades.hpp"

namespace jxtp {

struct OrderReport {
    OrderId id{};
    ClientId client_id;
    std::string_view account;
    std::string_view instrument;
    Mode mode = Mode::gtc;
    std::optional<Decimal> price;
    std::optional<Expiration> expiration;
    Decimal amount;  // negative for a sale, like `filled` and `left`
    Decimal filled;
    Decimal left;          // still working, so zero once finished
    Decimal filled_value;  // price times size of all fills
    OrderStatus status = OrderStatus::accepted;
    std::optional<CancelReason> cancel_reason;
    std::optional<Code> rejection_code;  // if the desk rejected it, with its reason
    std::string_view rejection_reason;
    bool is_held = false;
    std::int64_t priority = 0;
    Timestamp created;
    Timestamp updated;
    std::uint32_t session = 0;
    bool is_day = false;
    std::string_view alias;  // the latest
    std::string_view echo;
    PlainInstructions instructions;
    bool is_waiting = false;

    [[nodiscard]] std::string_view latest_id() const {
        return alias.empty() ? client_id.text : alias;
    }
};

struct FillReport {
    Decimal price;
    Decimal volume;
};

struct TradeReport {
    TradeId id{};
    ClientId order;
    std::string_view account;
    std::string_view instrument;
    Decimal amount;
    Decimal price;
    std::span<const FillReport> fills;  // for IOC and FOK alone
    Timestamp time;
};

[[nodiscard]] OrderReport report(const OrderState& order);
[[nodiscard]] inline OrderReport report(const Order& order) {
    return report(state_of(order));
}

// `fills` is overwritten, and holds the report's legs.
[[nodiscard]] TradeReport report(const Trade& trade, Timestamp time,
                                 std::vector<FillReport>& fills);

}  // namespace jxtp
