#include "matching/engine.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/checks.hpp"
#include "matching/text.hpp"

namespace jxtp {
namespace {

// Growing or repricing an order forfeits its place, or one lot could reserve the front for any
// size.
bool keeps_priority(const Order& order, const Terms& wanted) {
    return wanted.price == order.price && wanted.quantity <= order.quantity;
}

template <typename Item>
void add_once(std::vector<Item>& items, Item item) {
    if (std::ranges::find(items, item) == items.end()) {
        items.push_back(item);
    }
}

}  // namespace

const Events& Engine::apply(const Command& command, Timestamp now) {
    events_.reset(now);
    for (Order* due = venue_.next_to_expire();
         due != nullptr && due->expiration <= whole_milliseconds(now);
         due = venue_.next_to_expire()) {
        cancel(*due, CancelReason::expired);
    }
    events_.refusal = std::visit([this](const auto& kind) { return this->execute(kind); }, command);
    return events_;
}

Engine::Problem Engine::execute(const NewOrder& command) {
    const Result<InstrumentId> instrument = venue_.find_instrument(command.instrument);
    if (!instrument) {
        return instrument.refusal();
    }
    // Ahead of the other checks, so that an order sent twice is told so, whatever the book holds.
    if (command.id && is_used(command.account, command.id->text)) {
        return Refusal{Code::duplicate_id,
                       fmt::format("id {} was used before by this account; every order needs a "
                                   "new one",
                                   in_quotes(command.id->text))};
    }
    Position& position = venue_.position(command.account, *instrument);
    const Result<Terms> terms =
        check_order(command, venue_.market(*instrument), position, events_.time);
    if (!terms) {
        return terms.refusal();
    }

    Order& order = venue_.orders().allocate();
    order.position = &position;
    order.side = terms->side;
    order.price = terms->price;
    order.quantity = terms->quantity;
    order.mode = command.mode;
    order.expiration = command.expiration.value_or(Expiration{});
    order.created = order.updated = events_.time;
    name_order(order, command.id);
    events_.accepted = &order;

    if (is_immediate(order.mode)) {
        execute_immediately(order);
    } else {
        enter(order);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const CancelOrder& command) {
    const Result<Order*> order = find_open(command.account, command.order);
    if (!order) {
        return order.refusal();
    }
    cancel(**order, CancelReason::requested);
    return std::nullopt;
}

Engine::Problem Engine::execute(const AmendOrder& command) {
    const Result<Order*> found = find_open(command.account, command.order);
    if (!found) {
        return found.refusal();
    }
    Order& order = **found;
    const Result<Terms> terms = check_amendment(command, order);
    if (!terms) {
        return terms.refusal();
    }
    order.updated = events_.time;
    if (keeps_priority(order, *terms)) {
        Venue::shrink(order, order.quantity - terms->quantity);
        order.quantity = terms->quantity;
        touch(order.instrument().id);
    } else {
        venue_.lift(order);
        order.price = terms->price;
        order.quantity = terms->quantity;
        enter(order);
    }
    if (order.is_open()) {
        announce(order);
    }
    return std::nullopt;
}

Engine::Problem Engine::execute(const QuoteHouse& command) {
    Market& market = venue_.market(command.instrument);
    std::vector<Order*>& orders = market.house_orders;
    for (Order* order : orders) {
        if (order->is_open()) {
            venue_.lift(*order);
        }
        venue_.orders().recycle(*order);
    }
    orders.clear();
    touch(command.instrument);

    Position& position = venue_.position(house_account, command.instrument);
    for (const HouseOrder& wanted : command.orders) {
        const bool would_trade =
            !market.book.available(wanted.side, wanted.price, Quantity{1}).is_zero();
        if ((command.may_trade || !would_trade) &&
            position.has_room(wanted.side, wanted.quantity)) {
            Order& order = venue_.orders().allocate();
            order.position = &position;
            order.side = wanted.side;
            order.price = wanted.price;
            order.quantity = wanted.quantity;
            orders.push_back(&order);
            enter(order);
        }
    }
    return std::nullopt;
}

bool Engine::is_archived(AccountId account, std::string_view client_id) const {
    return archive_ != nullptr && archive_->has_order(venue_.account(account), client_id);
}

bool Engine::is_used(AccountId account, std::string_view client_id) const {
    return venue_.orders().find(account, client_id) != nullptr || is_archived(account, client_id);
}

Result<Order*> Engine::find_open(AccountId account, std::string_view client_id) const {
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

void Engine::name_order(Order& order, std::optional<ClientId> wanted) {
    Counters& counters = venue_.counters();
    order.id = OrderId{++counters.order};
    order.client_id_is_number = !wanted || wanted->is_number;
    if (wanted) {
        order.client_id = wanted->text;
    }
    while (!wanted && (order.client_id.empty() || is_used(order.account().id, order.client_id))) {
        order.client_id = std::to_string(++counters.client_id);
    }
    venue_.orders().index(order);
}

// Trades what it can, and rests the remainder at the back of its queue.
void Engine::enter(Order& order) {
    match(order);
    if (order.unfilled().is_zero()) {
        finish(order, OrderStatus::filled);
        announce(order);
    } else if (order.price) {
        // The house's orders are never stored, so an idle exchange's counters stand still.
        order.priority = order.account().is_house() ? 0 : ++venue_.counters().priority;
        venue_.rest(order, *order.price);
    }
}

// The checks have made sure that something fills. Its one trade is all that its owner hears.
void Engine::execute_immediately(Order& order) {
    events_.trades.push_back({next_trade_id(), &order, {}, {}});
    match(order);

    const Instrument& instrument = order.instrument();
    Trade& trade = events_.trades.front();
    trade.quantity = order.filled;
    trade.price = instrument.average_price(Money({order.filled_value, instrument.value_scale()}),
                                           order.filled);
    if (order.unfilled().is_zero()) {
        finish(order, OrderStatus::filled);
    } else {
        order.cancel_reason = CancelReason::unfilled;
        finish(order, OrderStatus::cancelled);
    }
}

void Engine::match(Order& taker) {
    Market& market = venue_.market(taker.instrument().id);
    touch(market.instrument.id);
    while (!taker.unfilled().is_zero()) {
        const Level* level = market.book.best(opposite(taker.side));
        if (level == nullptr || !reaches(taker.side, taker.price, level->price)) {
            return;
        }
        Order& maker = *level->first;
        const Fill both{level->price, std::min(taker.unfilled(), maker.unfilled())};
        market.last_price = market.instrument.decimal(both.price);
        fill(taker, both);
        fill(maker, both);
        Venue::shrink(maker, both.quantity);
        if (maker.unfilled().is_zero()) {
            venue_.lift(maker);
            finish(maker, OrderStatus::filled);
            announce(maker);
        }
    }
}

void Engine::fill(Order& order, Fill fill) {
    order.filled += fill.quantity;
    order.filled_value += Int128{fill.price.units} * fill.quantity.units;
    order.updated = events_.time;
    if (is_immediate(order.mode)) {
        events_.fills.push_back(fill);
    } else {
        events_.trades.push_back(
            {next_trade_id(), &order, fill.quantity, order.instrument().decimal(fill.price)});
    }

    Position& position = *order.position;
    if (!position.id) {
        position.id = PositionId{++venue_.counters().position};
    }
    position.apply(fill.price, signed_by(order.side, fill.quantity));
    add_once<const Position*>(events_.positions, &position);
}

void Engine::cancel(Order& order, CancelReason reason) {
    venue_.lift(order);
    touch(order.instrument().id);
    order.cancel_reason = reason;
    finish(order, OrderStatus::cancelled);
    announce(order);
}

void Engine::finish(Order& order, OrderStatus status) {
    order.status = status;
    order.updated = events_.time;
    if (!order.account().is_house()) {
        venue_.orders().note_finished(order);
    }
}

void Engine::announce(const Order& order) {
    if (!order.account().is_house()) {
        events_.statuses.push_back(&order);
    }
}

void Engine::touch(InstrumentId book) {
    add_once(events_.books, book);
}

}  // namespace jxtp
