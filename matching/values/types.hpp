// The exchange's vocabulary, as types that cannot be mistaken for one another.
#pragma once

#include <array>
#include <chrono>
#include <compare>
#include <cstdint>
#include <optional>
#include <string_view>

namespace jxtp {

// A count of the last decimal place of the instrument's tick: 1.13 at tick 0.00005 is 113000.
struct Price {
    std::int64_t units = 0;

    friend auto operator<=>(Price, Price) = default;
};

// A count of the last decimal place of the instrument's lot.
struct Quantity {
    std::int64_t units = 0;

    friend auto operator<=>(Quantity, Quantity) = default;
    friend Quantity operator+(Quantity a, Quantity b) { return {a.units + b.units}; }
    friend Quantity operator-(Quantity a, Quantity b) { return {a.units - b.units}; }
    Quantity operator-() const { return {-units}; }
    Quantity& operator+=(Quantity other) { return *this = *this + other; }
    Quantity& operator-=(Quantity other) { return *this = *this - other; }
    [[nodiscard]] bool is_zero() const { return units == 0; }
};

enum class AccountId : std::uint32_t {};
enum class InstrumentId : std::uint32_t {};
enum class OrderId : std::int64_t {};
enum class TradeId : std::int64_t {};
enum class PositionId : std::int64_t {};

// Accounts and instruments are numbered from 0, so their ids index vectors.
template <typename Id>
constexpr std::size_t index_of(Id id) {
    return static_cast<std::size_t>(id);
}

using Timestamp = std::chrono::sys_time<std::chrono::nanoseconds>;

// Coarser than a Timestamp so that the year 9999, a common "never", fits.
using Expiration = std::chrono::sys_time<std::chrono::milliseconds>;

inline Expiration whole_milliseconds(Timestamp time) {
    return std::chrono::floor<std::chrono::milliseconds>(time);
}

inline std::int64_t epoch_ms(Timestamp time) {
    return whole_milliseconds(time).time_since_epoch().count();
}

enum class Side : std::uint8_t { buy, sell };

constexpr std::array<std::string_view, 2> side_names{"buy", "sell"};

constexpr Side opposite(Side side) {
    return side == Side::buy ? Side::sell : Side::buy;
}

// Buys count up and sells count down.
inline Quantity signed_by(Side side, Quantity quantity) {
    return side == Side::buy ? quantity : -quantity;
}

enum class Mode : std::uint8_t { fok, ioc, gtc, gtd };

constexpr std::array<std::string_view, 4> mode_names{"FOK", "IOC", "GTC", "GTD"};

constexpr bool is_immediate(Mode mode) {
    return mode == Mode::fok || mode == Mode::ioc;
}

enum class OrderStatus : std::uint8_t { accepted, filled, cancelled, rejected };

enum class CancelReason : std::uint8_t {
    requested,
    expired,
    unfilled,
    unsolicited,
    reset,
    busted,
    self_trade,
    post_only,
    disconnect,
    done_for_day,
    insufficient_funds,
    liquidation,
};

// Whether an order was resting when it traded, or came and took.
enum class Liquidity : std::uint8_t { taker, maker };

constexpr std::array<std::string_view, 2> liquidity_names{"taker", "maker"};

// What a client can ask about one order.
enum class RequestKind : std::uint8_t { order, cancel, amend };

constexpr std::array<std::string_view, 3> request_kind_names{"order", "cancel", "amend"};

// In the order of FIX's OrdType.
enum class OrderType : std::uint8_t { market, limit, stop, stop_limit };

constexpr std::array<std::string_view, 4> order_type_names{"market", "limit", "stop", "stop_limit"};

constexpr OrderType order_type(bool has_limit, bool has_stop) {
    return static_cast<OrderType>((has_stop ? 2 : 0) + (has_limit ? 1 : 0));
}
constexpr bool has_limit(OrderType type) {
    return type == OrderType::limit || type == OrderType::stop_limit;
}
constexpr bool has_stop(OrderType type) {
    return type >= OrderType::stop;
}

// What a market is doing. A halt outranks an auction, and that the closing hours.
enum class Phase : std::uint8_t { open, halted, closed, auction };

// An order can be for one of the first two alone. A circuit breaker starts the last.
enum class AuctionKind : std::uint8_t { open, close, intraday, volatility };

constexpr std::array<std::string_view, 4> auction_kind_names{"open", "close", "intraday",
                                                             "volatility"};

// One spelling serves the wire and the database.
std::string_view name_of(Mode mode);
std::string_view name_of(OrderStatus status);
std::string_view name_of(CancelReason reason);
std::string_view name_of(Phase state);

std::optional<Mode> mode_named(std::string_view name);
std::optional<OrderStatus> status_named(std::string_view name);
std::optional<CancelReason> cancel_reason_named(std::string_view name);

}  // namespace jxtp
