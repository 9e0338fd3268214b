#include "matching/reports.hpp"

namespace jxtp {
namespace {

PlainInstructions plain(const Instructions& instructions, const Instrument& instrument) {
    PlainInstructions shown;
    for_each_instruction(Overloaded{[&](const Attribute&, const auto& value, auto& decimal) {
                                        if (value) {
                                            decimal = instrument.decimal(*value);
                                        }
                                    },
                                    [](const Attribute&, bool value, bool& flag) { flag = value; }},
                         instructions, shown);
    return shown;
}

}  // namespace

OrderReport report(const OrderState& order) {
    const Instrument& instrument = *order.instrument;
    const auto amount = [&](Quantity size) {
        return instrument.decimal(signed_by(order.side, size));
    };
    const Refusal* rejection = order.rejection;
    return {
        .id = order.id,
        .client_id = order.client_id,
        .account = order.account->name,
        .instrument = instrument.symbol,
        .mode = order.mode,
        .price = order.price ? std::optional(instrument.decimal(*order.price)) : std::nullopt,
        .expiration = order.mode == Mode::gtd ? std::optional(order.expiration) : std::nullopt,
        .amount = amount(order.quantity),
        .filled = amount(order.filled),
        .left = order.is_open() ? amount(order.quantity - order.filled) : Decimal{},
        .filled_value = {order.filled_value, instrument.value_scale()},
        .status = order.status,
        .cancel_reason = order.cancel_reason,
        .rejection_code = rejection != nullptr ? std::optional(rejection->code) : std::nullopt,
        .rejection_reason = rejection != nullptr ? rejection->reason : std::string_view{},
        .is_held = order.is_held,
        .priority = order.priority,
        .created = order.created,
        .updated = order.updated,
        .session = order.session,
        .is_day = order.is_day,
        .alias = order.alias,
        .echo = order.echo,
        .instructions = plain(order.instructions, instrument),
        .is_waiting = order.is_waiting,
    };
}

TradeReport report(const Trade& trade, Timestamp time, std::vector<FillReport>& fills) {
    const OrderState& order = *trade.order;
    const Instrument& instrument = *order.instrument;
    fills.clear();
    for (const Fill& fill : trade.legs) {
        fills.push_back({instrument.decimal(fill.price), instrument.decimal(fill.quantity)});
    }
    return {
        .id = trade.id,
        .order = order.client_id,
        .account = order.account->name,
        .instrument = instrument.symbol,
        .amount = instrument.decimal(signed_by(order.side, trade.quantity)),
        .price = trade.price,
        .fills = fills,
        .time = time,
    };
}

}  // namespace jxtp
