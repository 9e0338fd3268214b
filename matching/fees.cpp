#include "matching/fees.hpp"

#include <algorithm>

namespace jxtp {

Money worth(const Instrument& instrument, const Turnover& turnover) {
    return instrument.multiplied(Money({turnover.value, instrument.value_scale()}));
}

Money payment_for(const Order& order, Fill fill) {
    return order.instrument().margin
               ? Money{}
               : worth(order.instrument(), {fill.price, -signed_by(order.side, fill.quantity)});
}

Money plain_fee(const Fees& fees, const Instrument& instrument, const Turnover& turnover,
                Liquidity liquidity) {
    const Decimal& rate = liquidity == Liquidity::maker ? fees.maker : fees.taker;
    if (fees.per_unit.mantissa == 0) {
        return instrument.portion({turnover.value, instrument.value_scale()}, rate);
    }
    const Money for_size(
        {fees.per_unit.mantissa * turnover.size.units, fees.per_unit.scale + instrument.lot.scale});
    return (worth(instrument, turnover).times(rate) + for_size)
        .rounded(instrument.profit_decimals());
}

Money fee_due(const Fees& fees, const Instrument& instrument, const OrderCosts& costs,
              const Money& plain) {
    if (fees.minimum.mantissa == 0) {
        return plain;
    }
    return std::max(costs.fees + plain, Money(fees.minimum).rounded(instrument.profit_decimals())) -
           costs.charged;
}

Money fee_to_reserve(const Position& position, const OrderCosts& costs, const Turnover& turnover) {
    const Fees* fees = position.fees();
    if (fees == nullptr || turnover.size.is_zero()) {
        return {};
    }
    const Instrument& instrument = *position.instrument;
    const bool makers_pay_more = fees->maker.mantissa > 0 && fees->maker > fees->taker;
    const Money plain = plain_fee(*fees, instrument, turnover,
                                  makers_pay_more ? Liquidity::maker : Liquidity::taker);
    return std::max(fee_due(*fees, instrument, costs, plain), Money{});
}

}  // namespace jxtp
