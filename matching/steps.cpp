#include "matching/steps.hpp"

#include <algorithm>

namespace jxtp {
namespace {

void fill_at_once(Matcher& matcher, Order& order, std::span<const Step> steps) {
    matcher.begin_immediate(order);
    for (const Step& step : steps) {
        if (!step.cancels && !order.unfilled().is_zero()) {
            matcher.trade_with_house(order, fill_for(order, step));
        }
    }
    matcher.end_immediate(order);
}

}  // namespace

// A step's price is absent only for an order that had one when it was planned.
Fill fill_for(const Order& order, const Step& step) {
    return {step.price.value_or(order.price.value_or(Price{})),
            std::min(step.quantity.value_or(order.unfilled()), order.unfilled())};
}

bool fills_at_once(Mode mode, const Terms& terms, std::span<const Step> steps, Timestamp now) {
    return is_immediate(mode) && !terms.instructions.stop_price && !terms.instructions.auction &&
           !steps.empty() && !steps.front().cancels && steps.back().due <= whole_milliseconds(now);
}

void begin_steps(Matcher& matcher, Order& order, std::vector<Step> steps) {
    if (!order.is_held) {
        fill_at_once(matcher, order, steps);
        return;
    }
    if (is_immediate(order.mode) && !steps.empty() && !steps.front().cancels) {
        steps.push_back({.due = steps.back().due, .cancels = CancelReason::unfilled});
    }
    if (!steps.empty()) {
        order.with_extras().steps = std::move(steps);
    }
    matcher.enter(order);
    run_due(matcher);
}

void run_step(Matcher& matcher, Order& order, const Step& step) {
    const Fill fill = fill_for(order, step);
    const Position& house = matcher.venue().position(house_account, order.instrument().id);
    if (step.cancels || fill.price == Price{} ||
        !house.has_room(opposite(order.side), fill.quantity)) {
        matcher.cancel(order, step.cancels.value_or(CancelReason::unfilled));
        return;
    }
    matcher.trade_with_house(order, fill);
    matcher.settle(order, fill.quantity);
}

void run_due(Matcher& matcher, bool only_earlier) {
    Venue& venue = matcher.venue();
    const Expiration now =
        whole_milliseconds(matcher.now()) - std::chrono::milliseconds(only_earlier ? 1 : 0);
    for (auto due = venue.next_due(); due && due->time <= now; due = venue.next_due()) {
        if (due->order == nullptr) {
            venue.end_day(due->time);
            continue;
        }
        Order& order = *due->order;
        // From the instant of its expiry an order cannot trade, so that goes ahead of a step.
        if (order.mode == Mode::gtd && order.expiration == due->time) {
            matcher.cancel(order, CancelReason::expired);
        } else if (order.wakes()) {
            matcher.wake(order);
        } else {
            run_step(matcher, order, venue.take_step(order));
        }
    }
    matcher.run_stops();
}

}  // namespace jxtp
