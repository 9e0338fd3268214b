// What a shock does to a house's orders and to recorded trades.
#pragma once

#include "matching/depth.hpp"
#include "matching/instrument.hpp"
#include "matching/order.hpp"
#include "matching/shocks.hpp"

namespace jxtp {

// An order whose price would leave the grid is left out.
class Distorter {
public:
    Distorter(const Instrument& instrument, const Distortion& distortion)
        : instrument_(instrument), distortion_(distortion) {}

    // A walk's or a replay's move, whose own spread takes the factor.
    void distort_ladder(std::vector<HouseOrder>& orders);

    void distort(std::vector<HouseOrder>& orders) const;
    void distort(DepthRow& row) const;

    // A held book, which has another distortion in it. `shocks` says which, and then has this one.
    void redistort(std::vector<HouseOrder>& orders, Shocks& shocks) const;

    // The ticks that the factor adds to the spread between these prices. It leaves at least one.
    [[nodiscard]] std::int64_t widening_of(Price bid, Price ask) const;

private:
    [[nodiscard]] Int128 shift(Side side) const;
    [[nodiscard]] static std::optional<Price> moved(Price price, Int128 by);
    [[nodiscard]] Quantity scaled(Quantity size) const;

    const Instrument& instrument_;
    Distortion distortion_;
};

// Whether the engine can count with it as it is.
[[nodiscard]] bool is_fit(const Print& print, const Instrument& instrument);

}  // namespace jxtp
