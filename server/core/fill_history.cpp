#include "server/core/fill_history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace jxtp {

FillHistory::FillHistory(const Position& position, TradeId end)
    : instrument_(*position.instrument),
      end_(end),
      scan_{{.account = position.account->name,
             .instrument = instrument_.symbol,
             .limit = INT64_MAX}} {}

Result<bool> FillHistory::read_slice(const Store& store) {
    const std::optional<Refusal> failure = store.read_trades(scan_, [&](const TradeReport& trade) {
        if (trade.id < end_ && !problem_) {
            add(trade);
        }
    });
    if (failure || problem_) {
        return failure ? *failure : *problem_;
    }
    return scan_.is_done || TradeId{scan_.filter.after} >= end_;
}

Booking FillHistory::on_grid(const TradeReport& trade, Decimal price, Decimal amount) {
    const std::optional<Int128> price_units = price.mantissa_at(instrument_.tick.scale);
    const std::optional<Int128> units = amount.mantissa_at(instrument_.lot.scale);
    if (!price_units || !units || std::max(*price_units, magnitude(*units)) > max_units) {
        problem_ = {Code::out_of_range,
                    fmt::format("the position cannot be booked again, since its trade {} does not "
                                "fit {}'s present tick and lot",
                                index_of(trade.id), instrument_.symbol)};
        return {};
    }
    return {trade.id,
            0,
            trade.order_id,
            {static_cast<std::int64_t>(*price_units)},
            {static_cast<std::int64_t>(*units)},
            {},
            trade.liquidity.value_or(Liquidity::taker),
            trade.fee};
}

void FillHistory::add(const TradeReport& trade) {
    if (trade.revises) {
        add_offset(trade, *trade.revises, on_grid(trade, trade.price, trade.amount));
    } else if (trade.fills.empty()) {
        fills_.push_back(on_grid(trade, trade.price, trade.amount));
    }
    std::uint32_t leg = 0;
    for (const FillReport& fill : trade.fills) {
        fills_.push_back(
            on_grid(trade, fill.price, trade.amount.mantissa < 0 ? -fill.volume : fill.volume));
        if (trade.fills.size() > 1) {
            fills_.back().fee =
                leg < trade.fees_of_fills.size() ? trade.fees_of_fills[leg] : Money{};
        }
        fills_.back().leg = leg++;
    }
}

void FillHistory::add_offset(const TradeReport& trade, TradeLeg revised, const Booking& offset) {
    const std::span<Booking> legs =
        std::ranges::equal_range(fills_, revised.trade, {}, &Booking::trade);
    if (revised.leg < legs.size()) {
        Booking& leg = legs[revised.leg];
        leg.price = offset.price;
        leg.amount += offset.amount;
        leg.fee += offset.fee;
        leg.correction = trade.id;
        return;
    }
    // Version 1 of the tables does not say which, but revised a trade as soon as it was made.
    const auto latest_first = fills_ | std::views::reverse;
    const auto taken_back = std::ranges::find_if(latest_first, [&](const Booking& each) {
        return each.order == offset.order && each.price == offset.price &&
               each.amount == -offset.amount;
    });
    if (taken_back != latest_first.end()) {
        taken_back->amount = {};
    } else {
        fills_.push_back(offset);
    }
}

}  // namespace jxtp
