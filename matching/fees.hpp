// What an order pays, and is charged, for its matches.
#pragma once

#include "matching/order.hpp"

namespace jxtp {

// A size, and its prices times its sizes in the instrument's units.
struct Turnover {
    Quantity size{};
    Int128 value = 0;

    Turnover() = default;
    Turnover(Price price, Quantity all) : size(all), value(Int128{price.units} * all.units) {}

    Turnover& operator+=(const Turnover& other) {
        size += other.size;
        value += other.value;
        return *this;
    }
    Turnover& operator-=(const Turnover& other) {
        size -= other.size;
        value -= other.value;
        return *this;
    }
};

// In the instrument's currency.
[[nodiscard]] Money worth(const Instrument& instrument, const Turnover& turnover);

// What the order's account gets for a fill, which is nothing if the instrument is margined.
[[nodiscard]] Money payment_for(const Order& order, Fill fill);

// Before any minimum, and rounded as profit is.
[[nodiscard]] Money plain_fee(const Fees& fees, const Instrument& instrument,
                              const Turnover& turnover, Liquidity liquidity);

// What is due once a match with this plain fee follows those in `costs`.
[[nodiscard]] Money fee_due(const Fees& fees, const Instrument& instrument, const OrderCosts& costs,
                            const Money& plain);

// What an order could still be charged for so much, at the dearer rate, and never less than
// nothing.
[[nodiscard]] Money fee_to_reserve(const Position& position, const OrderCosts& costs,
                                   const Turnover& turnover);

}  // namespace jxtp
