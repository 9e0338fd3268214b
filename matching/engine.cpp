#include "matching/engine.hpp"

#include <fmt/core.h>

#include "matching/checks.hpp"
#include "matching/restore.hpp"
#include "matching/steps.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

// Growing or repricing an order forfeits its place, or one lot could reserve the front for any
// size.
bool keeps_priority(const Order& order, const Terms& wanted) {
    return has_prices(order, wanted) && wanted.quantity <= order.quantity;
}

}  // namespace

const Events& Engine::apply(const Command& command, Timestamp now) {
    const bool is_revision = std::holds_alternative<ReviseTrades>(command);
    matcher_.begin(now, is_revision);
    if (!is_revision) {
        run_due(matcher_);
    }
    Problem refusal = std::visit([this](const auto& kind) { return this->execute(kind); }, command);
    matcher_.run_stops();
    return matcher_.chronicle().close(std::move(refusal));
}

Engine::Problem Engine::execute(const NewOrder& command) {
    const Timestamp now = matcher_.now();
    if (archive_ != nullptr && command.id) {
        archive_->expect(venue_.account(command.account), command.id->text);
    }
    if (Problem haste = throttle_.admit(venue_.account(command.account), now)) {
        return haste;
    }
    const Result<InstrumentId> instrument = venue_.find_instrument(command.instrument);
    if (!instrument) {
        return instrument.refusal();
    }
    Position& position = venue_.position(command.account, *instrument);
    if (Problem haste = throttle_.admit(position, now)) {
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

    const bool is_held = command.script && !fills_at_once(command.mode, *terms, *steps, now);
    Order& order = accept(command, *terms, position, is_held);
    if (command.script) {
        begin_steps(matcher_, order, std::move(*steps));
    } else if (order.is_immediate()) {
        matcher_.begin_immediate(order);
        matcher_.end_immediate(order, matcher_.match(order).value_or(CancelReason::unfilled));
    } else {
        matcher_.enter(order);
    }
    return std::nullopt;
}

Order& Engine::accept(const NewOrder& command, const Terms& terms, Position& position,
                      bool is_held) {
    Order& order = venue_.orders().allocate();
    order.position = &position;
    order.side = terms.side;
    order.price = terms.price;
    order.quantity = terms.quantity;
    order.mode = command.mode;
    order.expiration = command.expiration.value_or(Expiration{});
    order.created = order.updated = matcher_.now();
    order.session = command.session;
    order.is_day = command.is_day;
    order.is_held = is_held;
    order.is_waiting = terms.instructions.stop_price.has_value();
    if (!command.echo.empty() || !terms.instructions.is_empty() || command.tether) {
        OrderExtras& extras = order.with_extras();
        extras.echo = command.echo;
        extras.instructions = terms.instructions;
        extras.tether = command.tether;
    }
    name_order(order, command.id);
    matcher_.chronicle().add(Accepted{state_of(order)});
    return order;
}

void Engine::rename(Order& order, std::string_view new_id) {
    venue_.orders().add_alias(order, new_id);
    const std::span<const std::string> aliases = order.aliases();
    matcher_.chronicle().add(Renamed{
        state_of(order),
        aliases.size() > 1 ? std::string_view(aliases[aliases.size() - 2]) : order.client_id.view(),
        std::ssize(aliases)});
}

Engine::Problem Engine::execute(const CancelOrder& command) {
    const Result<Order*> order = find_to_change(command.account, command.order);
    if (!order) {
        return order.refusal();
    }
    if (!command.new_id.empty() &&
        venue_.orders().find(command.account, command.new_id) != *order) {
        if (is_used(command.account, command.new_id)) {
            return duplicate_id(command.new_id);
        }
        rename(**order, command.new_id);
    }
    matcher_.cancel(**order, CancelReason::requested);
    return std::nullopt;
}

Engine::Problem Engine::execute(const AmendOrder& command) {
    if (!command.new_id.empty() && is_used(command.account, command.new_id)) {
        return duplicate_id(command.new_id);
    }
    const Result<Order*> found = find_to_change(command.account, command.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    const Result<Terms> terms =
        check_amendment(command, order, venue_.market(order.instrument().id));
    if (!terms) {
        return terms.refusal();
    }
    order.updated = matcher_.now();
    if (!command.new_id.empty()) {
        rename(order, command.new_id);
    }
    if (keeps_priority(order, *terms)) {
        Venue::shrink(order, order.quantity - terms->quantity);
        order.quantity = terms->quantity;
        matcher_.chronicle().add(Replaced{state_of(order)});
        matcher_.touch(order.instrument().id);
    } else {
        venue_.lift(order);
        order.price = terms->price;
        order.quantity = terms->quantity;
        if (order.is_waiting) {
            order.extras->instructions = terms->instructions;
        }
        matcher_.chronicle().add(Replaced{state_of(order)});
        matcher_.enter(order);
    }
    if (order.is_open()) {
        matcher_.chronicle().announce(order);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const CancelAll& command) {
    const Result<std::vector<Order*>> orders = find_all(command);
    if (!orders) {
        return orders.refusal();
    }
    matcher_.chronicle().add(CancelledAll{orders->size()});
    for (Order* order : *orders) {
        matcher_.cancel(*order,
                        command.tether ? CancelReason::disconnect : CancelReason::requested);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const FillOrder& command) {
    const Result<Order*> found = open_order(command.account, command.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    const Result<std::vector<Step>> steps = plan_steps(
        command.script, {order.price, order.unfilled(), order.side}, order.instrument().id);
    if (!steps) {
        return steps.refusal();
    }
    for (const Step& step : *steps) {
        if (order.is_open()) {
            run_step(matcher_, order, step);
        }
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const DropOrder& command) {
    const Result<Order*> order = open_order(command.account, command.order);
    if (!order) {
        return order.refusal();
    }
    command.rejection ? matcher_.reject(**order, *command.rejection)
                      : matcher_.cancel(**order, CancelReason::unsolicited);
    return std::nullopt;
}

Engine::Problem Engine::execute(const ReleaseOrder& command) {
    const Result<Order*> found = open_order(command.account, command.order);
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
    if (matcher_.revise(command.revisions)) {
        return std::nullopt;
    }
    return Refusal{Code::unknown_order, "only a client's trade of the last command can be revised"};
}

Engine::Problem Engine::execute(const QuoteHouse& command) {
    Market& market = venue_.market(command.instrument);
    // Orders that still wait belong to a move that has had no chance to trade.
    if (command.may_trade || !market.waiting_house_orders.empty()) {
        matcher_.quote_house(market, command.orders);
    } else {
        matcher_.quote_house_again(market, command.orders, market.house_places());
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const AddHouseOrder& command) {
    Market& market = venue_.market(command.instrument);
    Problem problem = check_house_order(command.order, market);
    if (!problem) {
        matcher_.add_house_order(market, command.order);
    }
    return problem;
}

Engine::Problem Engine::execute(const ReduceHouseOrder& command) {
    if (command.by <= Quantity{}) {
        return Refusal{Code::out_of_range, "an order can only be reduced by a positive amount"};
    }
    if (!matcher_.reduce_house_order(venue_.market(command.instrument), command.order,
                                     command.by)) {
        return Refusal{Code::unknown_order,
                       fmt::format("the house has no order {}", index_of(command.order))};
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const DeleteHouseOrder& command) {
    return execute(ReduceHouseOrder{command.instrument, command.order, {INT64_MAX}});
}

Engine::Problem Engine::execute(const SetMarket& command) {
    Market& market = venue_.market(command.instrument);
    market.state = command.state;
    matcher_.chronicle().note_state(market);
    return std::nullopt;
}

Engine::Problem Engine::execute(const ResumeTrading& command) {
    if (Market& market = venue_.market(command.instrument); market.state.is_open()) {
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

Result<const Order*> Engine::find_open(AccountId account, std::string_view client_id) const {
    const Result<Order*> order = open_order(account, client_id);
    return order ? Result<const Order*>(*order) : order.refusal();
}

Result<std::size_t> Engine::count_all(const CancelAll& filter) const {
    const Result<std::vector<Order*>> orders = find_all(filter);
    return orders ? Result<std::size_t>(orders->size()) : orders.refusal();
}

Result<Order*> Engine::open_order(AccountId account, std::string_view client_id) const {
    Order* order = venue_.orders().find(account, client_id);
    if (order != nullptr && order->is_open()) {
        return order;
    }
    if (order == nullptr && !is_archived(account, client_id)) {
        return unknown_order(client_id);
    }
    return Refusal{Code::already_finished,
                   fmt::format("order {} has already finished; only an open order can be "
                               "cancelled or amended",
                               in_quotes(client_id))};
}

Result<Order*> Engine::find_to_change(AccountId account, std::string_view client_id) {
    const Timestamp now = matcher_.now();
    if (Problem haste = throttle_.admit(venue_.account(account), now)) {
        return *haste;
    }
    const Result<Order*> order = open_order(account, client_id);
    const Problem haste = order ? throttle_.admit(*(*order)->position, now) : std::nullopt;
    return haste ? *haste : order;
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

void Engine::name_order(Order& order, std::optional<ClientId> wanted) {
    Counters& counters = venue_.counters();
    order.id = OrderId{++counters.order};
    order.client_id_is_number = !wanted || wanted->is_number;
    std::string assigned;
    while (!wanted && (assigned.empty() || is_used(order.account().id, assigned))) {
        assigned = std::to_string(++counters.client_id);
    }
    order.client_id = ShortText(wanted ? wanted->text : assigned);
    venue_.orders().index(order);
}

}  // namespace jxtp
