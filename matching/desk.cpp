// The engine's commands for what the desk does to orders and trades.
#include <fmt/core.h>

#include "matching/checks.hpp"
#include "matching/engine.hpp"
#include "matching/steps.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

Refusal refuse_state(std::string_view order, std::string_view problem) {
    return {Code::invalid_field, fmt::format("order {} {}", in_quotes(order), problem)};
}

Adjusted::Cause cause_of(const Order& order, const Terms& terms) {
    if (terms.quantity == order.quantity) {
        return Adjusted::Cause::repriced;
    }
    return terms.price == order.price && terms.quantity < order.quantity
               ? Adjusted::Cause::reduced
               : Adjusted::Cause::restated;
}

// What each of the legs becomes. A smaller size comes off the last ones, and a larger goes to the
// last.
std::vector<std::optional<Fill>> corrected(std::span<Booking* const> legs, const Revision& revision,
                                           Side side) {
    std::vector<std::optional<Fill>> fills(legs.size());
    Quantity left = revision.size.value_or(Quantity{revision.price ? INT64_MAX : 0});
    for (std::size_t place = 0; place < legs.size() && !left.is_zero(); ++place) {
        const Booking& leg = *legs[place];
        const bool takes_rest = revision.size && place + 1 == legs.size();
        const Quantity size = takes_rest ? left : std::min(left, signed_by(side, leg.amount));
        fills[place] = {revision.price.value_or(leg.price), size};
        left -= size;
    }
    return fills;
}

std::optional<Refusal> check_correction(const Order& order, const Position& house, Quantity more) {
    const Instrument& instrument = order.instrument();
    if (more > order.unfilled()) {
        return Refusal{Code::out_of_range,
                       fmt::format("the correction would fill order {} with {}, and it is for {}",
                                   in_quotes(order.client_id.view()),
                                   instrument.decimal(order.filled + more).to_string(),
                                   instrument.decimal(order.quantity).to_string())};
    }
    const Side side = more > Quantity{} ? order.side : opposite(order.side);
    const Quantity size = std::max(more, -more);
    const std::optional<Refusal> overflow =
        check_room(*order.position, instrument.decimal(signed_by(side, size)), size);
    return overflow ? overflow
                    : check_room(house, instrument.decimal(signed_by(opposite(side), size)), size);
}

}  // namespace

Result<Order*> Engine::find_working(AccountId account, std::string_view client_id) const {
    Result<Order*> order = open_order(account, client_id);
    if (order && (*order)->is_suspended) {
        return refuse_state(client_id, (*order)->wakes() ? "is done for the day"
                                                         : "is pending; accept or refuse it first");
    }
    return order;
}

Engine::Problem Engine::execute(const FillOrder& command) {
    const Result<Order*> found = command.is_late ? find_any(command.account, command.order)
                                                 : find_working(command.account, command.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    if (command.is_late && (order.status != OrderStatus::cancelled || order.unfilled().is_zero())) {
        return refuse_state(
            command.order,
            "cannot be filled late; only a cancelled order with something unfilled can");
    }
    const Result<std::vector<Step>> steps = plan_steps(
        command.script, {order.price, order.unfilled(), order.side}, order.instrument().id);
    if (!steps) {
        return steps.refusal();
    }
    if (command.is_late) {
        return fill_late(order, *steps);
    }
    for (const Step& step : *steps) {
        if (order.is_open()) {
            run_step(matcher_, order, step);
        }
    }
    return std::nullopt;
}

Engine::Problem Engine::fill_late(Order& order, std::span<const Step> steps) {
    const Quantity most = order.unfilled();
    if (Problem overflow = check_room(
            *order.position, order.instrument().decimal(signed_by(order.side, most)), most)) {
        return overflow;
    }
    matcher_.revisit(order);
    order.with_extras().trades_singly = true;
    for (const Step& step : steps) {
        if (!step.cancels && !order.unfilled().is_zero()) {
            matcher_.trade_with_house(order, fill_for(order, step));
        }
    }
    matcher_.chronicle().announce(order);
    return std::nullopt;
}

Engine::Problem Engine::execute(const DropOrder& command) {
    const Result<Order*> found = open_order(command.account, command.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    OrderNotes notes = order.notes();
    notes.remark = command.remark;
    matcher_.set_notes(order, std::move(notes));
    command.rejection ? matcher_.reject(order, *command.rejection)
                      : matcher_.cancel(order, command.reason);
    return std::nullopt;
}

Engine::Problem Engine::execute(const RestateOrder& command) {
    const Result<Order*> found = open_order(command.account, command.order);
    if (!found || ((*found)->is_suspended && !(*found)->wakes())) {
        return find_working(command.account, command.order).refusal();
    }
    Order& order = **found;
    const Amendment changes{
        command.price, command.size && order.side == Side::sell ? -*command.size : command.size};
    const Result<Amended> wanted =
        check_restatement(changes, order, venue_.market(order.instrument().id), matcher_.now());
    if (!wanted) {
        return wanted.refusal();
    }
    const Adjusted::Cause cause = cause_of(order, wanted->terms);
    apply_terms(order, *wanted,
                [&] { matcher_.chronicle().add(Adjusted{state_of(order), cause}); });
    return std::nullopt;
}

Engine::Problem Engine::execute(const FinishDay& command) {
    const Result<Order*> found = find_working(command.account, command.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    if (order.is_day || (is_immediate(order.mode) && !order.is_waiting)) {
        matcher_.cancel(order, CancelReason::done_for_day);
    } else {
        matcher_.put_to_sleep(order, command.next_day);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const ReleaseOrder& command) {
    const Result<Order*> found = find_working(command.account, command.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    if (!order.is_held || is_immediate(order.mode)) {
        return Refusal{Code::invalid_field,
                       fmt::format("order {} cannot be released; only a held GTC or GTD order can",
                                   in_quotes(command.order))};
    }
    if (Problem halt = check_trading(venue_.market(order.instrument().id))) {
        return halt;
    }
    const Quantity least =
        std::min(order.instructions().minimum.value_or(Quantity{}), order.unfilled());
    const Book& book = venue_.market(order.instrument().id).book;
    if (!order.is_waiting &&
        book.available({order.side, order.price, order.position}, least) < least) {
        return Refusal{
            Code::no_liquidity,
            fmt::format("order {} stays held, since its min_amount {} cannot fill now",
                        in_quotes(command.order), order.instrument().decimal(least).to_string())};
    }
    if (Problem sweep = order.is_waiting
                            ? std::nullopt
                            : check_sweep({order.price, order.unfilled(), order.side},
                                          *order.position, venue_.market(order.instrument().id))) {
        return sweep;
    }
    venue_.lift(order);
    order.is_held = false;
    order.with_extras().steps.clear();
    order.updated = matcher_.now();
    matcher_.enter(order);
    if (order.is_open()) {
        matcher_.chronicle().announce(order);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const ReviseTrades& command) {
    RevisedPositions revised;
    Problem problem;
    for (const Revision& revision : command.revisions) {
        problem = revise(revision, revised);
    }
    for (const auto& [key, each] : revised) {
        Position& position = venue_.position(key.first, key.second);
        position.cost = bookkeeper_.find(position)->cost(*position.instrument);
        if (position.funding != nullptr && position.instrument->margin) {
            matcher_.treasury().book_trade(position, each.first_offset,
                                           position.reported_profit() - each.profit_before, {});
        }
    }
    return revised.empty() ? problem : std::nullopt;
}

Engine::Problem Engine::revise(const Revision& revision, RevisedPositions& revised) {
    const Result<Order*> found = find_any(revision.account, revision.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    Bookings* bookings = bookkeeper_.find(*order.position);
    std::vector<Booking*> legs;
    bool is_known = false;
    Quantity before;
    for (Booking& leg :
         bookings != nullptr ? bookings->revise(revision.trade) : std::span<Booking>()) {
        if (leg.order == order.id && revision.leg.value_or(leg.leg) == leg.leg) {
            is_known = true;
            before += signed_by(order.side, leg.amount);
            if (!leg.amount.is_zero()) {
                legs.push_back(&leg);
            }
        }
    }
    if (legs.empty()) {
        return Refusal{is_known ? Code::already_finished : Code::unknown_order,
                       fmt::format("trade {}{} {}", index_of(revision.trade),
                                   revision.leg ? fmt::format(".{}", *revision.leg + 1) : "",
                                   is_known ? "has been busted already"
                                            : "is not one of order " + in_quotes(revision.order))};
    }
    const Quantity after = revision.size.value_or(revision.price ? before : Quantity{});
    if (Problem problem = check_correction(
            order, venue_.position(house_account, order.instrument().id), after - before)) {
        return problem;
    }
    if (const Bookkeeper::Key key{revision.account, order.instrument().id};
        !revised.contains(key)) {
        revised[key] = {order.position->reported_profit(), TradeId{venue_.counters().trade + 1}};
    }
    const std::vector<std::optional<Fill>> fills = corrected(legs, revision, order.side);
    for (std::size_t place = 0; place < legs.size(); ++place) {
        const Quantity size = fills[place].value_or(Fill{}).quantity;
        if (revision.price || place + 1 == legs.size() ||
            size != signed_by(order.side, legs[place]->amount)) {
            matcher_.revise(order, *legs[place], fills[place]);
        }
    }
    return std::nullopt;
}

}  // namespace jxtp
