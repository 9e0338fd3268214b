// The moves that commands are made of. Each changes the venue and notes it in the events.
#pragma once

#include <span>
#include <vector>

#include "matching/auction.hpp"
#include "matching/bookings.hpp"
#include "matching/chronicle.hpp"
#include "matching/commands.hpp"
#include "matching/treasury.hpp"

namespace jxtp {

// One command takes at most so many of icebergs' hidden parts. Each is a match, and a few small
// orders could otherwise make billions.
constexpr std::int64_t max_hidden_parts = 100'000;

// Whether an order with these terms would take more of them than `limit`.
[[nodiscard]] bool takes_too_many_parts(const Market& market, const Taker& taker, Quantity wanted,
                                        std::int64_t limit = max_hidden_parts);

class Matcher {
public:
    explicit Matcher(Venue& venue) : venue_(venue) {}

    // Forgets the last command's events.
    void begin(Timestamp now);

    Venue& venue() { return venue_; }
    Chronicle& chronicle() { return chronicle_; }
    Treasury& treasury() { return treasury_; }
    [[nodiscard]] const Treasury& treasury() const { return treasury_; }
    [[nodiscard]] Timestamp now() const { return chronicle_.time(); }

    // Trades what it can, and rests the remainder at the back of its queue. An order that is set
    // aside only waits, and so does a stop whose price has not come.
    void enter(Order& order);

    // An IOC or FOK order's one trade covers all that it fills between these two.
    void begin_immediate(Order& order);
    void end_immediate(Order& order, CancelReason for_the_rest = CancelReason::unfilled);

    // Whether the book holds all of a FOK order, or any other's minimum.
    [[nodiscard]] bool finds_enough(const Order& order) const;

    // Returns why the taker must be cancelled, if it must.
    std::optional<CancelReason> match(Order& taker);

    // Enters the stops that the trades and house moves so far have set off, and those that they do.
    void run_stops();

    // A trade with the house that bypasses the book. The house must have room for it.
    void trade_with_house(Order& order, Fill both);

    // Accounts for such a trade of an order that was resting or held.
    void settle(Order& resting, Quantity filled);

    // Takes a leg of the order's back, and makes it again if there is a `now`. The position's cost,
    // and so a margined one's profit, is left to the caller.
    void revise(Order& order, Booking& leg, std::optional<Fill> now);

    // For a finished order that is about to change. It stays finished, unless it is reopened.
    void revisit(Order& order);

    // Leaves it to the caller to enter the order.
    static void reopen(Order& filled);

    // Makes the request the order's pending one.
    void pend(Order& order, Pending request);

    // Ends the order's pending request, which holds until the next command.
    const Pending& decide(Order& order, std::optional<Refusal> refusal);

    void set_notes(Order& order, OrderNotes notes);
    void put_to_sleep(Order& order, Expiration until);
    void wake(Order& order);

    void cancel(Order& order, CancelReason reason);
    void reject(Order& order, Refusal rejection);

    // What becomes of a house order that reaches a client's. While the market takes no orders, one
    // that would trade waits.
    enum class Crossing : std::uint8_t { trades, waits, is_left_out };

    // Replaces the house's orders. Those that have `places` go back to them.
    void quote_house(Market& market, std::span<const HouseOrder> orders,
                     std::span<const HousePlace> places = {}, Crossing crossing = Crossing::trades);

    // For a recorded book whose sizes a shock has multiplied: places and takings keep their shares.
    void rescale_house(Market& market, std::span<const HouseOrder> orders);

    void play(Market& market, const DepthRow& row);

    // Ends the market's auction.
    void uncross(Market& market, Phase then);

    // Carries out what a halt or the closing hours have held up.
    void resume(Market& market);

    // Gives an account's position the holding of `wanted`, without a trade.
    void set_position(const Position& wanted);

    void touch(InstrumentId book) { chronicle_.note_book(venue_.market(book)); }

private:
    // matcher.cpp
    std::optional<CancelReason> trigger(Order& stop);
    std::optional<CancelReason> trade_on_arrival(Order& order);
    void place(Order& order, std::optional<CancelReason> end);
    void queue(Order& order);
    void take_from(Market& market, Order& taker, Order& maker);
    void cross(Market& market, Order& taker, Order& maker, Fill both, Liquidity of_taker);
    void note_trade(Market& market, const Decimal& price, const Decimal& size);
    void pass(Market& market, Side side, Price price);
    void close_if_filled(Order& resting);
    Party party_to(Order& order, Fill fill, Liquidity liquidity);
    void fill(Order& order, Fill fill);
    void finish(Order& order, OrderStatus status);
    void withdraw(Order& order, OrderStatus status);
    void note_change(Position& position);
    TradeId next_trade_id() { return TradeId{++venue_.counters().trade}; }

    // charging.cpp
    Money charge(Order& order, Fill fill, Liquidity liquidity);
    void refund(Order& order, Fill fill, const Booking& leg);
    void set_costs(Order& order, const OrderCosts& costs);
    void reserve_without_price(Order& order);
    [[nodiscard]] bool can_afford(const Order& stop);

    // quoting.cpp
    void withdraw_house(Market& market);
    void enter_house(Market& market, const HouseOrder& terms);
    void enter_or_wait(Market& market, const HouseOrder& terms);
    void pass_best_of(Market& market, std::span<const HouseOrder> ladder);
    void pass_best_of_house(Market& market);

    // replaying.cpp
    void play(Market& market, const Print& print, bool has_levels);
    Quantity fill_by_print(Market& market, Order& resting, Quantity size);
    void send_to_back(Market& market, Order& part, Quantity size);
    void grow_entry(Market& market, const HouseOrder& more);
    void hide_entry(Market& market, const DepthChange& entry);
    void bring_back_entry(Market& market, HouseOrder entry);
    void shrink_entry(Market& market, OrderId id, Quantity by);
    void reduce_part(Order& part, Quantity by);

    // uncrossing.cpp
    Uncrossing affordable_uncrossing(Market& market);
    bool trip(Market& market, Price price, const CircuitBreaker& breaker);
    void watch_middle(Market& market, std::optional<Price> bid, std::optional<Price> ask);

    // Shows the price to the circuit breaker, and returns whether the market is then in an auction.
    bool stops_trading(Market& market, Price price) {
        const std::optional<CircuitBreaker>& breaker = market.instrument.breaker;
        return market.state.auction || (breaker && trip(market, price, *breaker));
    }

    // revising.cpp
    void settle_revision(Order& order, Quantity more);

    Venue& venue_;
    Chronicle chronicle_;
    Treasury treasury_{venue_, chronicle_};
    std::vector<Order*> spent_;  // the house's orders that this command is done with
    std::vector<Market*> with_stops_set_off_;
    std::int64_t hidden_parts_left_ = 0;
    int oversized_takers_ = 0;
    TradeId immediate_trade_{};
    std::uint32_t immediate_legs_ = 0;
};

}  // namespace jxtp
