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
    bool follows_matrices = false;
    std::optional<RequestKind> pending;
    std::string_view pending_id;
    std::optional<Expiration> wakes;
    std::optional<Decimal> filled_before_today;  // a size; only once it has been renewed
    std::string_view repeated;
    std::string_view remark;  // if it was cancelled unasked, in somebody's own words

    // Of a cancel, or empty.
    [[nodiscard]] std::string_view reason() const {
        if (!cancel_reason) {
            return {};
        }
        return cancel_reason == CancelReason::unsolicited && !remark.empty()
                   ? remark
                   : name_of(*cancel_reason);
    }

    [[nodiscard]] std::string_view latest_id() const {
        return alias.empty() ? client_id.text : alias;
    }
};

struct FillReport {
    Decimal price;
    Decimal volume;
};

struct TradeLeg {
    TradeId trade{};  // none if the database is too old to say
    std::uint32_t leg = 0;

    // "7", and for later legs "7.2" and so on.
    [[nodiscard]] std::string to_string() const;
    [[nodiscard]] static std::optional<TradeLeg> parse(std::string_view text);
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
    OrderId order_id{};                    // none for the house
    std::optional<TradeLeg> revises{};     // if it takes that back, or makes it again
    std::optional<Liquidity> liquidity{};  // absent if the database is too old to say
    Money fee{};
    std::span<const Money> fees_of_fills{};  // empty if one fill has it all, or none has any
};

[[nodiscard]] PlainInstructions plain(const Instructions& instructions,
                                      const Instrument& instrument);

[[nodiscard]] OrderReport report(const OrderState& order);
[[nodiscard]] inline OrderReport report(const Order& order) {
    return report(state_of(order));
}

// `fills` is overwritten, and holds the report's legs.
[[nodiscard]] TradeReport report(const Trade& trade, Timestamp time,
                                 std::vector<FillReport>& fills);

}  // namespace jxtp
