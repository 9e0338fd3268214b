#include "support/event_text.hpp"

#include <fmt/core.h>

#include <set>

namespace jxtp::test {
namespace {

// Nothing says which account comes first.
std::set<std::string> sorted_balances(const Events& events) {
    std::set<std::string> lines;
    events.for_each(
        [&](const BalanceChanged& event) {
            const Balance& sums = event.balance;
            lines.insert(fmt::format(
                "balance: {} cash {}, reserved {}, margin {}, available {}, equity {}, fees {}{}",
                event.cash->account->name, sums.cash.to_string(), sums.reserved.to_string(),
                sums.margin.to_string(), sums.available.to_string(), sums.equity.to_string(),
                sums.fees.to_string(), sums.is_called ? ", called" : ""));
        },
        [&](const MarginCalled& event) {
            lines.insert(fmt::format("margin call: {} needs {}", event.cash->account->name,
                                     event.balance.maintenance.to_string()));
        });
    return lines;
}

}  // namespace

std::string text_of(const OrderReport& order) {
    return fmt::format(
        "{} {} {}{} {} of {} @ {}{}", order.account, order.client_id.text, name_of(order.status),
        order.cancel_reason ? fmt::format(" {}", name_of(*order.cancel_reason)) : "",
        order.filled.to_string(), order.amount.to_string(),
        order.price ? order.price->to_string() : "market",
        order.is_waiting ? ", stop " + order.instructions.stop_price.value_or(Decimal{}).to_string()
                         : "");
}

std::string text_of(const TradeReport& trade) {
    std::string text = fmt::format(
        "#{} {} {} traded {} @ {}{}", static_cast<std::int64_t>(trade.id), trade.account,
        trade.order.text.empty() ? "-" : trade.order.text, trade.amount.to_string(),
        trade.price.to_string(), trade.fills.empty() ? "" : " in");
    for (const FillReport& fill : trade.fills) {
        text += fmt::format(" {}@{}", fill.volume.to_string(), fill.price.to_string());
    }
    return text;
}

std::string text_of(const Position& position) {
    const Instrument& instrument = *position.instrument;
    return fmt::format("{} holds {} @ {}, realized {}", position.account->name,
                       instrument.decimal(position.amount).to_string(),
                       position.average_price().to_string(),
                       position.realized().to_string(instrument.profit_decimals()));
}

std::vector<std::string> text_of(const Events& events) {
    std::vector<std::string> lines;
    if (events.refusal) {
        lines.push_back(fmt::format("refused {}", static_cast<int>(events.refusal->code)));
    }
    events.for_each([&](const Accepted& event) {
        if (!event.order.is_immediate) {
            lines.push_back(text_of(report(event.order)));
        }
    });
    std::vector<FillReport> fills;
    for_each_trade(events, [&](const Trade& trade) {
        lines.push_back(text_of(report(trade, events.time, fills)));
    });
    events.for_each(
        [&](const Triggered& event) {
            lines.push_back(fmt::format("{} {} triggered", event.order.account->name,
                                        event.order.client_id.text));
        },
        [&](const Ended& event) {
            if (!event.order.is_immediate) {
                lines.push_back(text_of(report(event.order)));
            }
        },
        [&](const Restated& event) { lines.push_back(text_of(report(event.order))); },
        [&](const PositionChanged& event) { lines.push_back(text_of(event.position)); });
    return lines;
}

std::vector<std::string> each_of(const Events& events) {
    std::vector<std::string> lines;
    const auto state = [](const OrderState& order) {
        OrderReport shown = report(order);
        const std::string id = "#" + std::to_string(index_of(order.id));
        if (order.account->is_house()) {
            shown.client_id.text = id;
        }
        return text_of(shown);
    };
    const auto party = [&](const Party& side) {
        return fmt::format("trade {}.{} {}{}", index_of(side.trade), side.leg, state(side.order),
                           side.fee.is_zero() ? "" : ", fee " + side.fee.to_string());
    };
    const auto add = [&](std::string_view kind, const std::string& text) {
        lines.push_back(fmt::format("{}: {}", kind, text));
    };
    events.for_each(
        [&](const Accepted& event) { add("accepted", state(event.order)); },
        [&](const Replaced& event) { add("replaced", state(event.order)); },
        [&](const Triggered& event) { add("triggered", state(event.order)); },
        [&](const Matched& event) {
            const Instrument& instrument = *event.taker.order.instrument;
            add("matched", fmt::format("{} @ {}; taker {}; maker {}",
                                       instrument.decimal(event.fill.quantity).to_string(),
                                       instrument.decimal(event.fill.price).to_string(),
                                       party(event.taker), party(event.maker)));
        },
        [&](const Revised& event) { add("revised", party(event.party)); },
        [&](const CashMoved& event) {
            event.movement.for_each_entry([&](const LedgerEntry& entry) {
                add("entry", fmt::format("{} {} {}", entry.account,
                                         entry_kind_names.at(index_of(entry.kind)),
                                         entry.amount.to_string()));
            });
        },
        [&](const CancelledAll& event) { add("cancelled all", std::to_string(event.orders)); },
        [&](const Ended& event) { add("ended", state(event.order)); },
        [&](const Restated& event) { add("restated", state(event.order)); },
        [&](const LeftOpen& event) { add("left open", state(event.order)); },
        [&](const PositionChanged& event) { add("position", text_of(event.position)); },
        [&](const MarketChanged& event) { add("phase", std::string(name_of(event.phase))); });
    std::ranges::copy(sorted_balances(events), std::back_inserter(lines));
    if (events.refusal) {
        add("refused", std::to_string(static_cast<int>(events.refusal->code)));
    }
    return lines;
}

}  // namespace jxtp::test
