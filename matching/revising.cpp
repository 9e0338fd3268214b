// The matcher's busts and corrections.
#include <algorithm>
#include <map>

#include "matching/matcher.hpp"

namespace jxtp {

bool Matcher::revise(std::span<const Revision> revisions) {
    if (std::ranges::any_of(revisions,
                            [&](const Revision& each) { return legs_of(each.trade).empty(); })) {
        return false;
    }
    for (const Revision& revision : revisions) {
        std::uint32_t place = 0;
        for (Leg& leg : legs_of(revision.trade)) {
            revise(leg, place++, revision.price);
        }
    }
    recompute_costs(revisions);
    return true;
}

std::span<Matcher::Leg> Matcher::legs_of(TradeId trade) {
    return std::ranges::equal_range(legs_, trade, {}, &Leg::trade);
}

void Matcher::revise(Leg& leg, std::uint32_t place, std::optional<Price> price) {
    Order& order = *leg.order;
    Position& house = venue_.position(house_account, order.instrument().id);
    const Fill was = leg.fill;
    const TradeId first_offset{venue_.counters().trade + 1};
    const auto settle_with_house = [&](Fill both) {
        fill(order, both);
        note_change(house);
        house.apply(both.price, signed_by(opposite(order.side), both.quantity));
        venue_.counters().trade += 2;
    };
    settle_with_house({was.price, -was.quantity});
    leg.fill = price ? Fill{*price, was.quantity} : Fill{was.price, {}};
    if (price) {
        settle_with_house(leg.fill);
    } else if (order.is_open()) {
        Venue::shrink(order, -was.quantity);
    } else if (order.status == OrderStatus::filled) {
        order.status = OrderStatus::cancelled;
        order.cancel_reason = CancelReason::busted;
    }
    if (!order.is_held) {
        touch(order.instrument().id);
    }
    chronicle_.announce(order);
    chronicle_.add(
        Revised{{state_of(order), leg.trade, place}, was, price, house.account, first_offset});
}

// Offsetting a trade would realize a profit that was never made, so the command's trades are booked
// again as the revisions leave them.
void Matcher::recompute_costs(std::span<const Revision> revisions) {
    std::map<const Position*, Position> replays;
    for (const Revision& revision : revisions) {
        const Position* position = legs_of(revision.trade).front().order->position;
        replays.try_emplace(position, *position);
    }
    for (const Holding& before : holdings_) {
        if (const auto replay = replays.find(before.position); replay != replays.end()) {
            replay->second.amount = before.amount;
            replay->second.cost = before.cost;
        }
    }
    for (const Leg& leg : legs_) {
        if (const auto replay = replays.find(leg.order->position);
            replay != replays.end() && !leg.fill.quantity.is_zero()) {
            replay->second.apply(leg.fill.price, signed_by(leg.order->side, leg.fill.quantity));
        }
    }
    for (const auto& [position, replay] : replays) {
        venue_.position(replay.account->id, replay.instrument->id).cost = replay.cost;
    }
}

}  // namespace jxtp
