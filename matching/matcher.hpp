// The moves that commands are made of. Each changes the venue and notes it in the events.
#pragma once

#include <span>
#include <vector>

#include "matching/events.hpp"
#include "matching/venue.hpp"

namespace jxtp {

class Matcher {
public:
    explicit Matcher(Venue& venue) : venue_(venue) {}

    // Forgets the last command's events.
    void begin(Timestamp now);

    Venue& venue() { return venue_; }
    Events& events() { return events_; }

    // Trades what it can, and rests the remainder at the back of its queue. A held order only
    // waits, and so does a stop whose price has not come.
    void enter(Order& order);

    // An IOC or FOK order's one trade covers all that it fills between these two.
    void begin_immediate(Order& order);
    void end_immediate(Order& order, CancelReason for_the_rest = CancelReason::unfilled);

    // Returns false if the taker has met an order of its own account, and must be cancelled for it.
    bool match(Order& taker);

    // Enters the stops that the trades and house moves so far have set off, and those that they do.
    void run_stops();

    // A trade with the house that bypasses the book. The house must have room for it.
    void trade_with_house(Order& order, Fill both);

    // Accounts for such a trade of an order that was resting or held.
    void settle(Order& resting, Quantity filled);

    void revise(Order& order, const Revision& revision);

    void cancel(Order& order, CancelReason reason);
    void reject(Order& order, Refusal rejection);

    // Replaces the house's orders. Unless the market is open, those that would trade wait.
    void quote_house(Market& market, std::span<const HouseOrder> orders);

    // The same for orders that have had their chance: those that would trade are left out.
    void quote_house_again(Market& market, std::span<const HouseOrder> orders,
                           std::span<const HousePlace> places);

    // Carries out what a halt or the closing hours have held up.
    void resume(Market& market);

    // Gives an account's position the holding of `wanted`, without a trade.
    void set_position(const Position& wanted);

    // Has the owner told how the order stands at the end of the command.
    void announce(Order& order);
    void touch(InstrumentId book);

private:
    std::optional<CancelReason> trigger(Order& stop);
    std::optional<CancelReason> trade_on_arrival(Order& order);
    void place(Order& order, std::optional<CancelReason> end);
    void queue(Order& order);
    void cross(Market& market, Order& taker, Order& maker, Fill both);
    void pass(Market& market, Side side, Price price);
    void withdraw_house(Market& market);
    void enter_house(Market& market, const HouseOrder& terms);
    void pass_best_of(Market& market, std::span<const HouseOrder> ladder);
    void close_if_filled(Order& resting);
    void fill(Order& order, Fill fill);
    void finish(Order& order, OrderStatus status);
    void withdraw(Order& order, OrderStatus status);
    void note_change(Position& position);
    TradeId next_trade_id() { return TradeId{++venue_.counters().trade}; }

    Venue& venue_;
    Events events_;
    std::vector<Order*> counterparts_;  // the house's side of this command's scripted trades
    std::vector<Order*> announced_;
    std::vector<Market*> with_stops_set_off_;
};

}  // namespace jxtp
