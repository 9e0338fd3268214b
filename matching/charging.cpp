// The matcher's moves for what an order costs.
#include "matching/matcher.hpp"

namespace jxtp {

Money Matcher::charge(Order& order, Fill fill, Liquidity liquidity) {
    const Fees* fees = order.position->fees();
    if (fees == nullptr) {
        return {};
    }
    const Money plain =
        plain_fee(*fees, order.instrument(), {fill.price, fill.quantity}, liquidity);
    if (fees->minimum.mantissa == 0) {
        return plain;
    }
    OrderCosts costs = order.costs();
    const Money due = fee_due(*fees, order.instrument(), costs, plain);
    costs.fees += plain;
    costs.charged += due;
    set_costs(order, costs);
    return due;
}

// The order's next match makes up the minimum again.
void Matcher::refund(Order& order, Fill fill, const Booking& leg) {
    const Fees* fees = order.position->fees();
    if (fees != nullptr && order.extras && order.extras->costs) {
        OrderCosts costs = order.costs();
        costs.fees +=
            -plain_fee(*fees, order.instrument(), {fill.price, fill.quantity}, leg.liquidity);
        costs.charged += -leg.fee;
        set_costs(order, costs);
    }
}

void Matcher::set_costs(Order& order, const OrderCosts& costs) {
    chronicle_.keep(
        std::exchange(order.with_extras().costs, std::make_shared<const OrderCosts>(costs)));
}

void Matcher::reserve_without_price(Order& order) {
    OrderCosts costs = order.costs();
    if (!order.instructions().stop_price && costs.reserved_at == Price{}) {
        costs.reserved_at = likely_price(venue_.market(order.instrument().id), order.side,
                                         order.with_extras().steps);
        set_costs(order, costs);
    }
}

// A stop was reserved at its limit or its stop price. Only a purchase's limit caps what it costs.
bool Matcher::can_afford(const Order& stop) {
    const Level* bid = venue_.market(stop.instrument().id).book.best(Side::buy);
    const bool may_cost_more =
        !stop.price || (stop.side == Side::sell && bid != nullptr && bid->price > *stop.price);
    return stop.position->funding == nullptr || !may_cost_more ||
           !treasury_.check(*stop.position, {stop.side, stop.unfilled(), stop.price});
}

}  // namespace jxtp
