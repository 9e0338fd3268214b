// The risk checks that an account or an instrument can switch on.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "matching/values/decimal.hpp"

namespace jxtp {

struct PriceBand {
    Decimal width;
    bool is_percent = false;

    [[nodiscard]] std::string to_string() const {
        return width.to_string() + (is_percent ? "%" : "");
    }
};

// It calls an auction rather than let the price move further than this within the window.
struct CircuitBreaker {
    PriceBand move;
    std::chrono::milliseconds window;
    std::chrono::milliseconds duration;
};

// An account's hold in each instrument, and an instrument's for each account. A decimal here has at
// most 15 digits and 12 decimals, and a percentage at most 7 and 4.
struct RiskLimits {
    std::optional<Decimal> order_amount{};
    std::optional<Decimal> position{};
    std::optional<PriceBand> price_band{};
    std::optional<std::int64_t> messages_per_second{};
    bool uptick = false;
};

// What happens when an order meets one of its own account's.
enum class SelfTradePrevention : std::uint8_t { off, cancel_newest, cancel_oldest, cancel_both };

constexpr std::array<std::string_view, 4> self_trade_prevention_names{
    "off", "cancel_newest", "cancel_oldest", "cancel_both"};

constexpr bool cancels_newest(SelfTradePrevention policy) {
    return policy == SelfTradePrevention::cancel_newest ||
           policy == SelfTradePrevention::cancel_both;
}

}  // namespace jxtp
