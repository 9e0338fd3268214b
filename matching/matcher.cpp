#include "matching/matcher.hpp"

#include <algorithm>

namespace jxtp {

void Matcher::begin(Timestamp now) {
    events_.reset(now);
    for (Order* order : counterparts_) {
        venue_.orders().recycle(*order);
    }
    counterparts_.clear();
    for (Order* order : announced_) {
        order->is_announced = false;
    }
    announced_.clear();
}

void Matcher::enter(Order& order) {
    std::optional<CancelReason> end;
    if (order.is_waiting && !order.is_held) {
        const Market& market = venue_.market(order.instrument().id);
        const std::optional<Price> price = market.price_for_stops(order.side);
        if (market.state.is_open() && price &&
            sets_off(order.side, order.instructions().stop_price.value_or(Price{}), *price)) {
            end = trigger(order);
        }
    } else if (!order.is_held) {
        end = trade_on_arrival(order);
    }
    place(order, end);
}

std::optional<CancelReason> Matcher::trigger(Order& stop) {
    stop.is_waiting = false;
    stop.updated = events_.time;
    events_.triggered.push_back(&stop);
    announce(stop);
    const Quantity least =
        stop.mode == Mode::fok
            ? stop.unfilled()
            : std::min(stop.instructions().minimum.value_or(Quantity{}), stop.unfilled());
    const Book& book = venue_.market(stop.instrument().id).book;
    if (book.available({stop.side, stop.price, stop.position}, least) < least) {
        return CancelReason::unfilled;
    }
    return trade_on_arrival(stop);
}

// Returns why whatever is left cannot rest, if it cannot.
std::optional<CancelReason> Matcher::trade_on_arrival(Order& order) {
    if (order.instructions().is_post_only &&
        venue_.market(order.instrument().id).book.is_reached_by(order.side, order.price)) {
        touch(order.instrument().id);
        return CancelReason::post_only;
    }
    if (!match(order)) {
        return CancelReason::self_trade;
    }
    return order.price && !is_immediate(order.mode) ? std::nullopt
                                                    : std::optional(CancelReason::unfilled);
}

void Matcher::place(Order& order, std::optional<CancelReason> end) {
    if (order.unfilled().is_zero()) {
        finish(order, OrderStatus::filled);
        announce(order);
    } else if (end) {
        order.cancel_reason = end;
        finish(order, OrderStatus::cancelled);
        announce(order);
    } else {
        queue(order);
    }
}

void Matcher::queue(Order& order) {
    if (const std::optional<Quantity> display = order.instructions().display) {
        order.extras->hidden = std::max(order.unfilled() - *display, Quantity{});
    }
    // The house's orders have no numbers, so an idle exchange's counters stand still.
    order.priority = order.account().is_house() ? 0 : ++venue_.counters().priority;
    venue_.rest(order);
}

void Matcher::run_stops() {
    while (!with_stops_set_off_.empty()) {
        Order* stop = with_stops_set_off_.front()->stops.next_set_off();
        if (stop == nullptr) {
            with_stops_set_off_.erase(with_stops_set_off_.begin());
        } else {
            venue_.lift(*stop);
            place(*stop, trigger(*stop));
        }
    }
}

void Matcher::pass(Market& market, Side side, Price price) {
    if (market.state.is_open() && market.stops.pass(side, price) &&
        std::ranges::find(with_stops_set_off_, &market) == with_stops_set_off_.end()) {
        with_stops_set_off_.push_back(&market);
    }
}

void Matcher::begin_immediate(Order& order) {
    events_.trades.push_back({next_trade_id(), &order, {}, {}});
}

// The checks have made sure that something fills. Its one trade is all that its owner hears.
void Matcher::end_immediate(Order& order, CancelReason for_the_rest) {
    const Instrument& instrument = order.instrument();
    Trade& trade = *std::ranges::find(events_.trades, &order, &Trade::order);
    trade.quantity = order.filled;
    trade.price = instrument.average_price(Money({order.filled_value, instrument.value_scale()}),
                                           order.filled);
    if (order.unfilled().is_zero()) {
        finish(order, OrderStatus::filled);
    } else {
        order.cancel_reason = for_the_rest;
        finish(order, OrderStatus::cancelled);
    }
}

bool Matcher::match(Order& taker) {
    Market& market = venue_.market(taker.instrument().id);
    const SelfTradePrevention prevention = taker.account().self_trade_prevention;
    touch(market.instrument.id);
    while (!taker.unfilled().is_zero() && market.book.is_reached_by(taker.side, taker.price)) {
        const Level& level = *market.book.best(opposite(taker.side));
        Order& maker = *level.first;
        prefetch(maker.behind);
        if (maker.position == taker.position && prevention != SelfTradePrevention::off) {
            if (prevention != SelfTradePrevention::cancel_newest) {
                cancel(maker, CancelReason::self_trade);
            }
            if (cancels_newest(prevention)) {
                return false;
            }
            continue;
        }
        const Fill both{level.price, std::min(taker.unfilled(), maker.visible())};
        cross(market, taker, maker, both);
        Venue::consume(maker, both.quantity);
        close_if_filled(maker);
        if (maker.is_open() && maker.visible().is_zero()) {  // an iceberg's next part goes last
            venue_.lift(maker);
            queue(maker);
        }
    }
    return true;
}

void Matcher::cross(Market& market, Order& taker, Order& maker, Fill both) {
    fill(taker, both);
    fill(maker, both);
    if (!events_.revision) {  // which sets an old trade right, and is no news of the price
        const Decimal price = market.instrument.decimal(both.price);
        if (market.last_price && *market.last_price != price) {
            market.has_ticked_up = price > *market.last_price;
        }
        market.last_price = price;
        market.last_size = market.instrument.decimal(both.quantity);
        pass(market, Side::buy, both.price);
        pass(market, Side::sell, both.price);
    }
}

void Matcher::trade_with_house(Order& order, Fill both) {
    Market& market = venue_.market(order.instrument().id);
    Order& house = *counterparts_.emplace_back(
        &venue_.new_house_order(market, {opposite(order.side), both.price, both.quantity}));
    cross(market, order, house, both);
    if (!order.is_held) {
        touch(market.instrument.id);
    }
}

void Matcher::settle(Order& resting, Quantity filled) {
    Venue::shrink(resting, filled);
    close_if_filled(resting);
}

void Matcher::close_if_filled(Order& resting) {
    if (resting.unfilled().is_zero()) {
        venue_.lift(resting);
        finish(resting, OrderStatus::filled);
        announce(resting);
    }
}

void Matcher::fill(Order& order, Fill fill) {
    order.filled += fill.quantity;
    order.filled_value += Int128{fill.price.units} * fill.quantity.units;
    order.updated = events_.time;
    if (order.is_immediate() && !events_.revision) {
        events_.fills.push_back(fill);
    } else {
        events_.trades.push_back(
            {next_trade_id(), &order, fill.quantity, order.instrument().decimal(fill.price)});
    }

    Position& position = *order.position;
    note_change(position);
    position.apply(fill.price, signed_by(order.side, fill.quantity));
}

void Matcher::revise(Order& order, const Revision& revision) {
    events_.revision = revision;
    for (const Fill& leg : revision.legs) {
        trade_with_house(order, {leg.price, -leg.quantity});
        if (revision.price) {
            trade_with_house(order, {*revision.price, leg.quantity});
        } else if (order.is_open()) {
            Venue::shrink(order, -leg.quantity);
        }
    }
    if (order.status == OrderStatus::filled && !revision.price) {
        order.status = OrderStatus::cancelled;
        order.cancel_reason = CancelReason::busted;
    }
    announce(order);
}

void Matcher::cancel(Order& order, CancelReason reason) {
    order.cancel_reason = reason;
    withdraw(order, OrderStatus::cancelled);
}

void Matcher::reject(Order& order, Refusal rejection) {
    order.with_extras().rejection = std::move(rejection);
    withdraw(order, OrderStatus::rejected);
}

void Matcher::withdraw(Order& order, OrderStatus status) {
    venue_.lift(order);
    touch(order.instrument().id);
    finish(order, status);
    announce(order);
}

void Matcher::set_position(const Position& wanted) {
    Position& position = venue_.position(wanted.account->id, wanted.instrument->id);
    if (std::tie(position.amount, position.cost, position.cash) ==
        std::tie(wanted.amount, wanted.cost, wanted.cash)) {
        return;
    }
    note_change(position);
    position.amount = wanted.amount;
    position.cost = wanted.cost;
    position.cash = wanted.cash;
}

void Matcher::note_change(Position& position) {
    if (std::ranges::find(events_.positions, &position) == events_.positions.end()) {
        events_.positions.push_back(&position);
        events_.earlier_holdings.emplace_back(position.amount, position.cost);
    }
    if (!position.id) {
        position.id = PositionId{++venue_.counters().position};
    }
}

void Matcher::finish(Order& order, OrderStatus status) {
    order.status = status;
    order.updated = events_.time;
    if (!order.account().is_house()) {
        venue_.orders().note_finished(order);
    }
}

void Matcher::announce(Order& order) {
    if (!order.account().is_house() && !order.is_announced) {
        order.is_announced = true;
        announced_.push_back(&order);
        events_.statuses.push_back(&order);
    }
}

void Matcher::touch(InstrumentId book) {
    if (std::ranges::find(events_.books, book) == events_.books.end()) {
        events_.books.push_back(book);
    }
}

}  // namespace jxtp
