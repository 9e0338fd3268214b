// A command's matches and revisions as the trades that clients and the history know.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "matching/events.hpp"

namespace jxtp {

// One side's share in a match, or all the matches of an IOC or FOK order.
struct Trade {
    TradeId id{};
    const OrderState* order = nullptr;
    Quantity quantity;  // negative if it offsets another
    Decimal price;
    std::span<const Fill> legs{};    // of an IOC or FOK order alone
    const Party* revised = nullptr;  // whose leg it takes back or makes again
    Liquidity liquidity = Liquidity::taker;
    Money fee{};
    std::span<const Money> fees_of_legs{};
};

// Visits each side of each match, in the order of their trades' ids.
void for_each_fill(const Events& events, const auto& visit) {
    if (events.first<Matched>() == nullptr) {
        return;
    }
    if (const auto* accepted = events.first<Accepted>();
        accepted != nullptr && accepted->order.is_immediate) {
        events.for_each([&](const Matched& match) {
            if (match.taker.order.is_immediate) {
                visit(match.taker, match.fill);
            }
        });
    }
    events.for_each([&](const Matched& match) {
        if (!match.taker.order.is_immediate) {
            visit(match.taker, match.fill);
        }
        visit(match.maker, match.fill);
    });
}

// Visits each match and each recorded trade as the market sees it.
void for_each_print(const Events& events, const auto& visit) {
    events.for_each(
        [&](const Matched& match) {
            const Party& taker =
                match.taker.liquidity == Liquidity::taker ? match.taker : match.maker;
            const Instrument& instrument = *taker.order.instrument;
            visit(Printed{&instrument, taker.order.side, instrument.decimal(match.fill.price),
                          instrument.decimal(match.fill.quantity)});
        },
        [&](const Printed& print) { visit(print); });
}

void for_each_offset(const Revised& revision, const auto& visit) {
    const OrderState& order = revision.party.order;
    const OrderState house{
        .account = revision.house, .instrument = order.instrument, .side = opposite(order.side)};
    auto id = static_cast<std::int64_t>(revision.first_offset);
    const auto visit_both = [&](Price price, Quantity quantity, const Money& fee) {
        for (const OrderState* side : {&order, &house}) {
            visit(Trade{TradeId{id++},
                        side,
                        quantity,
                        order.instrument->decimal(price),
                        {},
                        side == &order ? &revision.party : nullptr,
                        side == &order ? revision.party.liquidity : Liquidity::maker,
                        side == &order ? fee : Money{}});
        }
    };
    visit_both(revision.was.price, -revision.was.quantity, -revision.refund);
    if (revision.now) {
        visit_both(revision.now->price, revision.now->quantity, revision.party.fee);
    }
}

// In the order of their ids. A revision shows as the trades that offset the original.
void for_each_trade(const Events& events, const auto& visit) {
    const Party* immediate = nullptr;
    std::vector<Fill> legs;
    std::vector<Money> fees;
    for_each_fill(events, [&](const Party& party, Fill fill) {
        if (party.order.is_immediate) {
            immediate = &party;
            legs.push_back(fill);
            fees.push_back(party.fee);
            return;
        }
        if (const Party* whole = std::exchange(immediate, nullptr)) {
            const OrderState& order = whole->order;
            const Money value({order.filled_value, order.instrument->value_scale()});
            visit(Trade{whole->trade, &order, order.filled,
                        order.instrument->average_price(value, order.filled), legs, nullptr,
                        Liquidity::taker, std::accumulate(fees.begin(), fees.end(), Money{}),
                        fees});
        }
        visit(Trade{party.trade,
                    &party.order,
                    fill.quantity,
                    party.order.instrument->decimal(fill.price),
                    {},
                    nullptr,
                    party.liquidity,
                    party.fee});
    });
    if (events.first<Revised>() != nullptr) {
        events.for_each([&](const Revised& revision) { for_each_offset(revision, visit); });
    }
}

// Visits how each client's order that has changed stands now, a new one first.
void for_each_order(const Events& events, const auto& visit) {
    const OrderState* arrived = events.new_order();
    for (const bool wants_new : {true, false}) {
        events.for_each_last_state([&](const OrderState& order) {
            if ((arrived != nullptr && order.id == arrived->id) == wants_new) {
                visit(order);
            }
        });
    }
}

}  // namespace jxtp
