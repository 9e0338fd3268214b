#include "matching/reports.hpp"

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {

PlainInstructions plain(const Instructions& instructions, const Instrument& instrument) {
    PlainInstructions shown;
    for_each_instruction(Overloaded{[&](const Attribute&, const auto& value, auto& decimal) {
                                        if (value) {
                                            decimal = instrument.decimal(*value);
                                        }
                                    },
                                    [](const Attribute&, bool value, bool& flag) { flag = value; },
                                    [](const Attribute&, const OnlyAuction& value,
                                       OnlyAuction& same) { same = value; }},
                         instructions, shown);
    return shown;
}

std::string TradeLeg::to_string() const {
    const std::string id = std::to_string(index_of(trade));
    return leg == 0 ? id : id + '.' + std::to_string(leg + 1);
}

std::optional<TradeLeg> TradeLeg::parse(std::string_view text) {
    const std::size_t point = text.find('.');
    const std::int64_t trade = parse_integer(text.substr(0, point)).value_or(-1);
    const std::int64_t place =
        point == std::string_view::npos ? 1 : parse_integer(text.substr(point + 1)).value_or(0);
    if (trade < 0 || place < 1 || place > UINT32_MAX) {
        return std::nullopt;
    }
    return TradeLeg{TradeId{trade}, static_cast<std::uint32_t>(place - 1)};
}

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
        .follows_matrices = order.follows_matrices,
        .pending = order.pending != nullptr ? std::optional(order.pending->kind) : std::nullopt,
        .pending_id = order.pending != nullptr ? order.pending->new_id : std::string_view{},
        .wakes = order.wakes,
        .filled_before_today =
            order.renewal ? std::optional(instrument.decimal(order.renewal->filled)) : std::nullopt,
        .repeated = order.notes != nullptr ? order.notes->repeated : std::string_view{},
        .remark = order.notes != nullptr ? order.notes->remark : std::string_view{},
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
        .order_id = order.account->is_house() ? OrderId{} : order.id,
        .revises = trade.revised != nullptr
                       ? std::optional(TradeLeg{trade.revised->trade, trade.revised->leg})
                       : std::nullopt,
        .liquidity = trade.liquidity,
        .fee = trade.fee,
        .fees_of_fills = trade.fees_of_legs.size() > 1 &&
                                 !std::ranges::all_of(trade.fees_of_legs, &Money::is_zero)
                             ? trade.fees_of_legs
                             : std::span<const Money>(),
    };
}

}  // namespace jxtp
