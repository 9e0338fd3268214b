#include "matching/matcher.hpp"

#include <algorithm>

#include "matching/auction.hpp"
#include "matching/checks.hpp"

namespace jxtp {
namespace {

constexpr int max_oversized_takers = 100;

}  // namespace

bool takes_too_many_parts(const Market& market, const Taker& taker, Quantity wanted,
                          std::int64_t limit) {
    const auto lot = static_cast<std::int64_t>(market.instrument.lot.mantissa);
    return wanted.units / lot > limit && market.book.hidden_parts_for(taker, wanted, limit) > limit;
}

void Matcher::begin(Timestamp now) {
    chronicle_.begin(now);
    for (Order* order : spent_) {
        venue_.orders().recycle(*order);
    }
    spent_.clear();
    hidden_parts_left_ = max_hidden_parts;
    oversized_takers_ = 0;
}

void Matcher::enter(Order& order) {
    std::optional<CancelReason> end;
    const bool may_trade = !order.is_aside() && !order.unfilled().is_zero();
    if (order.is_waiting && may_trade) {
        const Market& market = venue_.market(order.instrument().id);
        const std::optional<Price> price = market.price_for_stops(order.side);
        if (market.state.is_open() && price &&
            sets_off(order.side, order.instructions().stop_price.value_or(Price{}), *price)) {
            end = trigger(order);
        }
    } else if (may_trade) {
        end = trade_on_arrival(order);
    }
    place(order, end);
}

std::optional<CancelReason> Matcher::trigger(Order& stop) {
    stop.is_waiting = false;
    stop.updated = now();
    chronicle_.add(Triggered{state_of(stop)});
    chronicle_.announce(stop);
    if (!can_afford(stop)) {
        return CancelReason::insufficient_funds;
    }
    return finds_enough(stop) ? trade_on_arrival(stop) : CancelReason::unfilled;
}

bool Matcher::finds_enough(const Order& order) const {
    const Quantity least =
        order.mode == Mode::fok
            ? order.unfilled()
            : std::min(order.instructions().minimum.value_or(Quantity{}), order.unfilled());
    const Book& book = venue_.market(order.instrument().id).book;
    return book.available({order.side, order.price, order.position}, least) >= least;
}

// Returns why whatever is left cannot rest, if it cannot.
std::optional<CancelReason> Matcher::trade_on_arrival(Order& order) {
    const Market& market = venue_.market(order.instrument().id);
    if (order.instructions().is_post_only && market.book.is_reached_by(order.side, order.price)) {
        touch(order.instrument().id);
        return CancelReason::post_only;
    }
    if (order.mode == Mode::fok && !finds_enough(order)) {
        return CancelReason::unfilled;
    }
    if (order.instructions().auction || market.state.auction) {
        touch(order.instrument().id);
    } else if (const std::optional<CancelReason> end = match(order)) {
        return end;
    }
    const bool rests =
        (order.price && !is_immediate(order.mode)) ||
        would_gather(market, order.price.has_value(), order.mode, order.instructions());
    return rests ? std::nullopt : std::optional(CancelReason::unfilled);
}

void Matcher::place(Order& order, std::optional<CancelReason> end) {
    if (order.unfilled().is_zero()) {
        finish(order, OrderStatus::filled);
    } else if (end) {
        order.cancel_reason = end;
        finish(order, OrderStatus::cancelled);
    } else {
        queue(order);
    }
}

void Matcher::queue(Order& order) {
    if (const std::optional<Quantity> display = order.instructions().display) {
        order.extras->hidden = std::max(order.unfilled() - *display, Quantity{});
    }
    if (!order.price && order.position->funding != nullptr) {
        reserve_without_price(order);
    }
    venue_.counters().priority += order.account().is_house() ? 0 : 1;
    order.priority = venue_.counters().priority;
    chronicle_.note(order);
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
    immediate_trade_ = next_trade_id();
    immediate_legs_ = 0;
    chronicle_.announce(order);
}

void Matcher::end_immediate(Order& order, CancelReason for_the_rest) {
    if (order.unfilled().is_zero()) {
        finish(order, OrderStatus::filled);
    } else {
        order.cancel_reason = for_the_rest;
        finish(order, OrderStatus::cancelled);
    }
}

std::optional<CancelReason> Matcher::match(Order& taker) {
    Market& market = venue_.market(taker.instrument().id);
    const SelfTradePrevention prevention = taker.account().self_trade_prevention;
    chronicle_.note_book(market);
    // Only an order that nobody could refuse gets this far: a stop, or one of the house's.
    // Counting costs as much as taking, so many such orders must not each count again.
    if ((oversized_takers_ >= max_oversized_takers &&
         market.book.is_reached_by(taker.side, taker.price)) ||
        takes_too_many_parts(market, {taker.side, taker.price, taker.position}, taker.unfilled(),
                             hidden_parts_left_)) {
        hidden_parts_left_ = 0;
        ++oversized_takers_;
        return CancelReason::unfilled;
    }
    while (!taker.unfilled().is_zero() && market.book.is_reached_by(taker.side, taker.price)) {
        const Level& level = *market.book.best(opposite(taker.side));
        Order& maker = *level.first;
        prefetch(maker.behind);
        if (maker.position == taker.position && prevention != SelfTradePrevention::off) {
            if (prevention != SelfTradePrevention::cancel_newest) {
                cancel(maker, CancelReason::self_trade);
            }
            if (cancels_newest(prevention)) {
                return CancelReason::self_trade;
            }
            continue;
        }
        // What an order has been promised, it gets before the breaker's auction begins.
        if (stops_trading(market, level.price) && taker.mode != Mode::fok &&
            taker.filled >= taker.instructions().minimum.value_or(Quantity{})) {
            break;
        }
        take_from(market, taker, maker);
    }
    return std::nullopt;
}

void Matcher::take_from(Market& market, Order& taker, Order& maker) {
    const Fill both{maker.level->price, std::min(taker.unfilled(), maker.visible())};
    cross(market, taker, maker, both, Liquidity::taker);
    Venue::consume(maker, both.quantity);
    close_if_filled(maker);
    if (maker.is_open() && maker.visible().is_zero()) {  // an iceberg's next part goes last
        venue_.lift(maker);
        queue(maker);
        hidden_parts_left_ = std::max<std::int64_t>(hidden_parts_left_ - 1, 0);
    }
}

void Matcher::cross(Market& market, Order& taker, Order& maker, Fill both, Liquidity of_taker) {
    const Liquidity of_maker = of_taker == Liquidity::taker ? Liquidity::maker : Liquidity::taker;
    chronicle_.add(Matched{party_to(taker, both, of_taker), party_to(maker, both, of_maker), both});
    for (const Order* order : {&taker, &maker}) {
        if (market.has_depth() && order->account().is_house() && order->id != OrderId{}) {
            market.taken[order->id] += both.quantity;
        }
    }
    note_trade(market, market.instrument.decimal(both.price),
               market.instrument.decimal(both.quantity));
}

void Matcher::note_trade(Market& market, const Decimal& price, const Decimal& size) {
    if (market.last_price && *market.last_price != price) {
        market.has_ticked_up = price > *market.last_price;
    }
    market.last_price = price;
    market.last_size = size;
    market.candles.add(whole_milliseconds(now()), price, size,
                       [&](const Candle& candle, std::chrono::seconds length) {
                           chronicle_.add(CandleClosed{&market.instrument, length, candle});
                       });
    for (const Side side : {Side::buy, Side::sell}) {
        pass(market, side, on_grid_for(side, price, market.instrument));
    }
}

void Matcher::trade_with_house(Order& order, Fill both) {
    Market& market = venue_.market(order.instrument().id);
    Order& house = *spent_.emplace_back(
        &venue_.new_house_order(market, {opposite(order.side), both.price, both.quantity}));
    // An order that the desk or a rule fills in the book has been waiting there all the same.
    cross(market, order, house, both, order.level != nullptr ? Liquidity::maker : Liquidity::taker);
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
    }
}

Party Matcher::party_to(Order& order, Fill fill, Liquidity liquidity) {
    const Position& position = *order.position;
    const Instrument& instrument = order.instrument();
    const bool realizes = position.funding != nullptr && instrument.margin &&
                          !reducible(position, order.side).is_zero();
    const Money realized = realizes ? position.reported_profit() : Money{};
    this->fill(order, fill);
    const Money fee = charge(order, fill, liquidity);
    const bool is_leg = order.is_immediate();
    const TradeId trade = is_leg ? immediate_trade_ : next_trade_id();
    if (position.funding != nullptr) {
        treasury_.book_trade(
            position, trade,
            realizes ? position.reported_profit() - realized : payment_for(order, fill), fee);
    }
    return {state_of(order), trade, is_leg ? immediate_legs_++ : 0, liquidity, fee};
}

void Matcher::fill(Order& order, Fill fill) {
    order.filled += fill.quantity;
    order.filled_value += Int128{fill.price.units} * fill.quantity.units;
    order.updated = now();
    chronicle_.note(order);
    note_change(*order.position);
    order.position->apply(fill.price, signed_by(order.side, fill.quantity));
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
    chronicle_.note(position);
    if (Funding* funding = position.funding) {
        funding->is_stale = funding->has_new_orders = true;
    }
    if (!position.id) {
        position.id = PositionId{++venue_.counters().position};
    }
}

void Matcher::finish(Order& order, OrderStatus status) {
    order.status = status;
    order.updated = now();
    if (order.account().is_house()) {
        spent_.push_back(&order);
    } else {
        order.has_just_ended = true;
        chronicle_.announce(order);
        venue_.orders().note_finished(order);
        // A filled order's request waits for its decision all the same, as FIX's matrices have it.
        if (order.pending() != nullptr && status != OrderStatus::filled) {
            decide(order, already_finished(order.latest_id()));
        }
    }
}

}  // namespace jxtp
