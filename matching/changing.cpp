// The engine's commands for a client's cancels and amendments, and for deciding what is pending.
#include <fmt/core.h>

#include "matching/checks.hpp"
#include "matching/engine.hpp"
#include "matching/values/text.hpp"

namespace jxtp {

Result<Order*> Engine::find_to_change(AccountId account, std::string_view client_id,
                                      bool may_be_filled) {
    const Timestamp now = matcher_.now();
    if (Problem haste = throttle_.admit(venue_.account(account), now)) {
        return *haste;
    }
    const Result<Order*> found =
        may_be_filled ? find_any(account, client_id) : open_order(account, client_id);
    if (!found) {
        return found.refusal();
    }
    const Order& order = **found;
    if (Problem haste = throttle_.admit(*order.position, now)) {
        return *haste;
    }
    return order.pending() != nullptr ? already_pending(order.latest_id(), order.pending()->kind)
                                      : found;
}

Engine::Problem Engine::check_new_id(const Order& order, std::string_view new_id) const {
    const AccountId account = order.account().id;
    return !new_id.empty() && venue_.orders().find(account, new_id) != &order &&
                   is_used(account, new_id)
               ? Problem(duplicate_id(new_id))
               : std::nullopt;
}

void Engine::rename(Order& order, std::string_view new_id) {
    if (new_id.empty()) {
        return;
    }
    // Earlier events of this command point into the list, so one that is full must not move.
    using Ids = std::vector<std::string>;
    if (Ids& ids = order.with_extras().aliases; !ids.empty() && ids.size() == ids.capacity()) {
        const Ids* full = matcher_.chronicle().keep(std::make_shared<const Ids>(std::move(ids)));
        ids = Ids();
        ids.reserve(2 * full->size());
        ids.assign(full->begin(), full->end());
    }
    venue_.orders().add_alias(order, new_id);
    const std::span<const std::string> aliases = order.aliases();
    matcher_.chronicle().add(Renamed{
        state_of(order),
        aliases.size() > 1 ? std::string_view(aliases[aliases.size() - 2]) : order.client_id.view(),
        std::ssize(aliases)});
}

Engine::Problem Engine::execute(const CancelOrder& command) {
    const Result<Order*> found = find_to_change(command.account, command.order, false);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    if (Problem problem = check_new_id(order, command.new_id)) {
        return problem;
    }
    const bool is_its_own =
        !command.new_id.empty() && venue_.orders().find(command.account, command.new_id) == &order;
    const std::string_view new_id = is_its_own ? "" : command.new_id;
    if (command.pause != Pause::none) {
        pend(order, {RequestKind::cancel, std::string(new_id), command.session}, command.pause);
        return std::nullopt;
    }
    rename(order, new_id);
    matcher_.cancel(order, CancelReason::requested);
    return std::nullopt;
}

Engine::Problem Engine::execute(const AmendOrder& command) {
    if (!command.new_id.empty() && is_used(command.account, command.new_id)) {
        return duplicate_id(command.new_id);
    }
    // Opening a filled order again is the desk's to decide.
    const Result<Order*> found =
        find_to_change(command.account, command.order,
                       command.changes.follows_matrices && command.pause == Pause::lasting);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    const Result<Amended> wanted = check_change(order, command.changes);
    if (!wanted) {
        return wanted.refusal();
    }
    if (command.pause != Pause::none) {
        pend(order,
             {RequestKind::amend, std::string(command.new_id), command.session, command.changes},
             command.pause);
        return std::nullopt;
    }
    rename(order, command.new_id);
    replace(order, command.changes, *wanted);
    return std::nullopt;
}

Result<Amended> Engine::check_change(const Order& order, const Amendment& changes) {
    const bool would_reopen = order.status == OrderStatus::filled && changes.follows_matrices &&
                              changes.amount &&
                              Decimal{magnitude(changes.amount->mantissa), changes.amount->scale} >
                                  order.instrument().decimal(order.filled);
    const bool has_expired =
        order.mode == Mode::gtd && order.expiration <= whole_milliseconds(matcher_.now());
    if (!order.is_open() && (!would_reopen || has_expired)) {
        return already_finished(order.latest_id());
    }
    Result<Amended> wanted =
        check_amendment(changes, order, venue_.market(order.instrument().id), matcher_.now());
    if (!wanted || keeps_priority(order, *wanted)) {
        return wanted;
    }
    Terms rest = wanted->terms;
    rest.quantity -= order.filled;
    if (!wanted->is_waiting) {
        rest.instructions.stop_price.reset();
    }
    const Problem lack = check_funds(*order.position, rest, order.is_aside(), {},
                                     order.is_open() ? &order : nullptr);
    return lack ? *lack : wanted;
}

void Engine::replace(Order& order, const Amendment& changes, const Amended& wanted) {
    if (changes.repeated) {
        OrderNotes notes = order.notes();
        notes.repeated = *changes.repeated;
        matcher_.set_notes(order, std::move(notes));
    }
    apply_terms(order, wanted, [&] { matcher_.chronicle().add(Replaced{state_of(order)}); });
}

void Engine::apply_terms(Order& order, const Amended& wanted,
                         const std::function<void()>& add_event) {
    const Terms& terms = wanted.terms;
    const bool stays = keeps_priority(order, wanted);
    if (stays || order.level != nullptr) {
        matcher_.touch(order.instrument().id);
    }
    if (stays) {
        Venue::shrink(order, order.quantity - terms.quantity);
        venue_.set_lifetime(order, wanted.lifetime);
    } else {
        order.is_open() ? venue_.lift(order) : Matcher::reopen(order);
        order.set_lifetime(wanted.lifetime);
    }
    order.price = terms.price;
    order.quantity = terms.quantity;
    order.is_waiting = wanted.is_waiting;
    order.updated = matcher_.now();
    if (order.extras || !terms.instructions.is_empty() || is_immediate(order.mode)) {
        OrderExtras& extras = order.with_extras();
        extras.instructions = terms.instructions;
        extras.trades_singly = true;
        extras.hidden = stays ? extras.hidden : Quantity{};
    }
    if (const auto display = terms.instructions.display;
        stays && display && order.visible() > *display) {
        Venue::hide(order, order.visible() - *display);
    }
    add_event();
    if (!stays) {
        matcher_.enter(order);
    }
    if (order.is_open()) {
        matcher_.chronicle().announce(order);
    }
}

void Engine::pend(Order& order, Pending request, Pause pause) {
    matcher_.revisit(order);
    matcher_.pend(order, std::move(request));
    if (pause == Pause::brief) {
        decide_change(order, std::nullopt);
    }
}

Engine::Problem Engine::execute(const Decide& command) {
    const Result<Order*> found = find_any(command.account, command.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    if (order.pending() == nullptr) {
        return Refusal{Code::invalid_field,
                       fmt::format("order {} has no pending request", in_quotes(command.order))};
    }
    matcher_.revisit(order);
    order.pending()->kind == RequestKind::order ? decide_new(order, command.refusal)
                                                : decide_change(order, command.refusal);
    return std::nullopt;
}

void Engine::decide_new(Order& order, Problem refusal) {
    const Market& market = venue_.market(order.instrument().id);
    refusal = refusal ? refusal : check_trading(market, order.instructions());
    if (!refusal && !order.is_waiting && !order.is_held) {
        refusal = check_arrival({order.price, order.quantity, order.side, order.instructions()},
                                order.mode, order.follows_matrices(), *order.position, market);
    }
    if (!refusal && !order.price && !order.is_waiting && !order.is_held) {
        refusal = check_funds(
            *order.position,
            {std::nullopt, order.quantity, order.side, {.auction = order.instructions().auction}},
            false, {}, &order);
    }
    matcher_.decide(order, refusal);
    if (refusal) {
        matcher_.reject(order, *refusal);
        return;
    }
    venue_.lift(order);
    order.is_suspended = false;
    accept(order, true, false);
    let_in(order);
}

// The order may have filled meanwhile, and the market may have moved.
void Engine::decide_change(Order& order, Problem refusal) {
    const Pending& request = *order.pending();
    const bool is_cancel = request.kind == RequestKind::cancel;
    const Result<Amended> wanted = is_cancel ? Amended{} : check_change(order, request.changes);
    if (is_cancel && !order.is_open()) {
        refusal = already_finished(order.latest_id());
    } else if (!wanted && (!refusal || wanted.refusal().code == Code::already_finished)) {
        refusal = wanted.refusal();
    }
    matcher_.decide(order, refusal);
    if (!refusal) {
        rename(order, request.new_id);
        is_cancel ? matcher_.cancel(order, CancelReason::requested)
                  : replace(order, request.changes, *wanted);
    }
}

Engine::Problem Engine::execute(const CancelAll& command) {
    const Result<std::vector<Order*>> orders = find_all(command);
    if (!orders) {
        return orders.refusal();
    }
    matcher_.chronicle().add(CancelledAll{orders->size()});
    const CancelReason asked = command.tether ? CancelReason::disconnect : CancelReason::requested;
    for (Order* order : *orders) {
        matcher_.cancel(*order, command.is_liquidation ? CancelReason::liquidation : asked);
    }
    return std::nullopt;
}

Result<std::size_t> Engine::count_all(const CancelAll& filter) const {
    const Result<std::vector<Order*>> orders = find_all(filter);
    return orders ? Result<std::size_t>(orders->size()) : orders.refusal();
}

Result<std::vector<Order*>> Engine::find_all(const CancelAll& filter) const {
    if (filter.instrument && !venue_.lists(*filter.instrument)) {
        return venue_.find_instrument(*filter.instrument).refusal();
    }
    // Asking again for orders that are gone must not search those that are there.
    const auto has_any = [&](const auto& entry) {
        const auto& [instrument, position] = entry;
        const Quantity open = filter.side ? position.open[index_of(*filter.side)]
                                          : std::max(position.open[0], position.open[1]);
        return !open.is_zero() &&
               (!filter.instrument || *filter.instrument == position.instrument->symbol);
    };
    std::vector<Order*> orders;
    if (std::ranges::any_of(venue_.positions(filter.account), has_any)) {
        orders = venue_.orders().open_orders(filter.account);
    }
    std::erase_if(orders, [&](const Order* order) {
        return (filter.instrument && *filter.instrument != order->instrument().symbol) ||
               filter.side.value_or(order->side) != order->side ||
               (filter.tether && filter.tether != order->tether() &&
                order->tether() != earlier_connection);
    });
    return orders;
}

}  // namespace jxtp
