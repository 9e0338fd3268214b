#include "matching/engine.hpp"

#include <fmt/core.h>

#include "matching/checks.hpp"
#include "matching/restore.hpp"
#include "matching/steps.hpp"
#include "matching/values/text.hpp"

namespace jxtp {

const Events& Engine::apply(const Command& command, Timestamp now) {
    matcher_.begin(now);
    // Their cost is booked again from the fills, which must not come in between.
    if (!std::holds_alternative<ReviseTrades>(command)) {
        run_due(matcher_, std::holds_alternative<Uncross>(command));
    }
    Problem refusal = std::visit([this](const auto& kind) { return this->execute(kind); }, command);
    matcher_.run_stops();
    const Events& events = matcher_.chronicle().close(std::move(refusal));
    if (venue_.has_funded_accounts()) {
        treasury().conclude();
    }
    bookkeeper_.note(events);
    if (const auto* restore = std::get_if<Restore>(&command)) {
        bookkeeper_.forget_if([&](AccountId account, const Bookings&) {
            return restore->account.value_or(account) == account;
        });
    }
    return events;
}

Engine::Problem Engine::execute(const NewOrder& command) {
    const Timestamp now = matcher_.now();
    if (archive_ != nullptr && command.id) {
        archive_->expect(venue_.account(command.account), command.id->text);
    }
    if (Problem haste = command.is_liquidation
                            ? std::nullopt
                            : throttle_.admit(venue_.account(command.account), now)) {
        return haste;
    }
    const Result<InstrumentId> instrument = venue_.find_instrument(command.instrument);
    if (!instrument) {
        return instrument.refusal();
    }
    Position& position = venue_.position(command.account, *instrument);
    if (Problem haste = command.is_liquidation ? std::nullopt : throttle_.admit(position, now)) {
        return haste;
    }
    // Ahead of the other checks, so that an order sent twice is told so, whatever the book holds.
    if (command.id && is_used(command.account, command.id->text)) {
        return duplicate_id(command.id->text);
    }
    const Result<Terms> terms = check_order(command, venue_.market(*instrument), position, now);
    if (!terms) {
        return terms.refusal();
    }
    Result<std::vector<Step>> steps = std::vector<Step>();
    if (command.script) {
        steps = plan_steps(*command.script, *terms, *instrument);
    }
    if (!steps) {
        return steps.refusal();
    }
    if (Problem lack =
            command.is_liquidation
                ? std::nullopt
                : check_funds(position, *terms, command.script || command.pause == Pause::lasting,
                              *steps)) {
        return lack;
    }

    Order& order = create(command, *terms, position);
    order.is_held = command.script && !fills_at_once(command.mode, *terms, *steps, now);
    if (command.pause != Pause::none) {
        order.is_suspended = command.pause == Pause::lasting;
        matcher_.pend(order, {.session = command.session});
        if (order.is_suspended) {
            matcher_.enter(order);
            return std::nullopt;
        }
        matcher_.decide(order, std::nullopt);
    }
    accept(order, command.pause != Pause::none, command.script.has_value());
    command.script ? begin_steps(matcher_, order, std::move(*steps)) : let_in(order);
    return std::nullopt;
}

// A market order that waits for an auction has no one trade.
void Engine::accept(Order& order, bool was_pending, bool is_scripted) {
    if (!order.price && !is_scripted && venue_.market(order.instrument().id).state.auction) {
        order.with_extras().trades_singly = true;
    }
    matcher_.chronicle().add(Accepted{state_of(order), was_pending});
}

// `terms` has what is still to fill. If it `waits`, the book as it is does not decide its fate.
Engine::Problem Engine::check_funds(const Position& position, const Terms& terms, bool waits,
                                    std::span<const Step> steps, const Order* replaces) {
    if (position.funding == nullptr) {
        return std::nullopt;
    }
    std::optional<Price> price = terms.price ? terms.price : terms.instructions.stop_price;
    const Market& market = venue_.market(position.instrument->id);
    if (!price && (waits || terms.instructions.auction || market.state.auction)) {
        price = likely_price(market, terms.side, steps);
    }
    return treasury().check(position, {terms.side, terms.quantity, price, replaces,
                                       terms.instructions.stop_price.has_value()});
}

Order& Engine::create(const NewOrder& command, const Terms& terms, Position& position) {
    Order& order = venue_.orders().allocate();
    order.position = &position;
    order.side = terms.side;
    order.price = terms.price;
    order.quantity = terms.quantity;
    order.set_lifetime({command.mode, command.expiration.value_or(Expiration{}), command.is_day});
    order.created = order.updated = matcher_.now();
    order.session = command.session;
    order.is_waiting = terms.instructions.stop_price.has_value();
    if (!command.echo.empty() || !terms.instructions.is_empty() || command.tether ||
        command.follows_matrices) {
        OrderExtras& extras = order.with_extras();
        extras.echo = command.echo;
        extras.instructions = terms.instructions;
        extras.tether = command.tether;
        extras.follows_matrices = command.follows_matrices;
    }
    if (command.script) {
        matcher_.set_notes(
            order, {std::string(command.repeated), command.script->remark, command.script->fields});
    } else if (!command.repeated.empty()) {
        matcher_.set_notes(order, {std::string(command.repeated)});
    }
    name_order(order, command.id, command.is_liquidation ? "liquidation-" : "");
    return order;
}

void Engine::let_in(Order& order) {
    if (!order.is_immediate()) {
        matcher_.enter(order);
        return;
    }
    matcher_.begin_immediate(order);
    // For any other order, the checks have seen to it.
    const bool may_trade = !order.follows_matrices() || matcher_.finds_enough(order);
    const std::optional<CancelReason> end = may_trade ? matcher_.match(order) : std::nullopt;
    matcher_.end_immediate(order, end.value_or(CancelReason::unfilled));
}

Engine::Problem Engine::execute(const QuoteHouse& command) {
    Market& market = venue_.market(command.instrument);
    if (market.has_depth() && command.is_shock_step) {
        matcher_.rescale_house(market, command.orders);
    } else if (market.has_depth()) {
        matcher_.quote_house(market, command.orders, market.house_places());
    } else if (command.may_trade || !market.waiting_house_orders.empty()) {
        // Orders that still wait belong to a move that has had no chance to trade.
        matcher_.quote_house(market, command.orders);
    } else {
        matcher_.quote_house(market, command.orders, market.house_places(),
                             Matcher::Crossing::is_left_out);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const PlayRow& command) {
    matcher_.play(venue_.market(command.instrument), *command.row);
    return std::nullopt;
}

Engine::Problem Engine::execute(const Uncross& command) {
    if (Market& market = venue_.market(command.instrument); market.state.auction) {
        matcher_.uncross(market, command.then);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const SetMarket& command) {
    Market& market = venue_.market(command.instrument);
    market.state = command.state;
    matcher_.chronicle().note_state(market);
    return std::nullopt;
}

Engine::Problem Engine::execute(const ResumeTrading& command) {
    if (Market& market = venue_.market(command.instrument); market.state.takes_orders()) {
        matcher_.resume(market);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const SetPositions& command) {
    for (const Position& position : command.positions) {
        matcher_.set_position(position);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const Restore& command) {
    throttle_.forget(command.account);
    restore(matcher_, command);
    return std::nullopt;
}

Result<std::vector<Step>> Engine::plan_steps(const Script& script, const Terms& terms,
                                             InstrumentId instrument) {
    const Market& market = venue_.market(instrument);
    if (!venue_.position(house_account, instrument)
             .has_room(opposite(terms.side), terms.quantity)) {
        return Refusal{Code::no_liquidity,
                       fmt::format("the house's position in {} is too large to take this order",
                                   market.instrument.symbol)};
    }
    return plan(script, terms, market, matcher_.now());
}

bool Engine::is_archived(AccountId account, std::string_view client_id) const {
    return archive_ != nullptr && archive_->has_order(venue_.account(account), client_id);
}

bool Engine::is_used(AccountId account, std::string_view client_id) const {
    return venue_.orders().find(account, client_id) != nullptr || is_archived(account, client_id);
}

Result<Order*> Engine::find_any(AccountId account, std::string_view client_id) {
    if (Order* order = venue_.orders().find(account, client_id)) {
        return order;
    }
    Result<std::optional<Order>> past = archive_ != nullptr
                                            ? archive_->recall(venue_.account(account), client_id)
                                            : std::optional<Order>();
    if (!past) {
        return past.refusal();
    }
    std::optional<Order>& found = *past;
    if (!found) {
        return unknown_order(client_id);
    }
    Order& order = venue_.orders().allocate() = std::move(*found);
    venue_.orders().index(order);
    venue_.orders().note_finished(order);
    return &order;
}

Result<Order*> Engine::open_order(AccountId account, std::string_view client_id) const {
    Order* order = venue_.orders().find(account, client_id);
    if (order != nullptr && order->is_open()) {
        return order;
    }
    if (order == nullptr && !is_archived(account, client_id)) {
        return unknown_order(client_id);
    }
    return already_finished(client_id);
}

void Engine::name_order(Order& order, std::optional<ClientId> wanted, std::string_view prefix) {
    Counters& counters = venue_.counters();
    order.id = OrderId{++counters.order};
    order.client_id_is_number = wanted ? wanted->is_number : prefix.empty();
    std::string assigned;
    while (!wanted && (assigned.empty() || is_used(order.account().id, assigned))) {
        assigned = std::string(prefix) + std::to_string(++counters.client_id);
    }
    order.client_id = ShortText(wanted ? wanted->text : assigned);
    venue_.orders().index(order);
}

}  // namespace jxtp
