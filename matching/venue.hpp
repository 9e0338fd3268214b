// The exchange's open state: instruments with their books, accounts with their positions, orders
// and counters. Everyone may read it; the engine changes it, and storage refills it at start-up.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory_resource>
#include <optional>
#include <string>
#include <vector>

#include "matching/book.hpp"
#include "matching/order_pool.hpp"
#include "matching/stops.hpp"

namespace jxtp {

// The last number of each kind that was given out.
struct Counters {
    std::int64_t order = 0;
    std::int64_t trade = 0;
    std::int64_t position = 0;
    std::int64_t priority = 0;
    std::int64_t client_id = 1'000'000'000;
};

// What testers can set on a market.
struct MarketState {
    bool is_halted = false;
    bool is_book_held = false;               // the house stays where it was put
    std::optional<Expiration> walk_began{};  // absent: when the exchange first opened
    std::optional<Decimal> walk_price{};     // where a first order has put the house
    bool is_closed = false;                  // outside its hours; follows from the clock

    // Whether the house's orders stay as they are, rather than follow from its walk.
    [[nodiscard]] bool is_frozen() const { return is_halted || is_book_held; }

    [[nodiscard]] TradingState trading() const {
        if (is_halted) {
            return TradingState::halted;
        }
        return is_closed ? TradingState::closed : TradingState::open;
    }
    [[nodiscard]] bool is_open() const { return trading() == TradingState::open; }
};

// Where the house stands in the queue at a price at which clients wait behind it.
struct HousePlace {
    Price price;
    std::int64_t ahead_of = 0;  // the priority of the first of them

    friend bool operator==(const HousePlace&, const HousePlace&) = default;
};

struct Market {
    Instrument instrument;
    Book book;
    std::vector<Order*> house_orders{};
    std::vector<HouseOrder> waiting_house_orders{};  // that would trade, were the market open
    std::vector<HousePlace> recovered_places{};      // until the house has quoted again
    std::optional<Decimal> last_price{};
    std::optional<Decimal> last_size{};
    bool has_ticked_up = false;  // whether the last price is above the different one before it
    MarketState state{};
    Stops stops{};

    // What positions are valued at: the middle of the book, or else the last trade's price.
    [[nodiscard]] std::optional<Decimal> mark_price() const;

    // What a stop is judged by on arrival: the house's best price on the other side, or else the
    // last trade's.
    [[nodiscard]] std::optional<Price> price_for_stops(Side side) const;

    [[nodiscard]] std::vector<HousePlace> house_places() const;

    // For house orders that have just joined their queues.
    void return_house_to(std::span<const HousePlace> places);
};

// An order that is waiting for its expiry or its next step.
struct DueOrder {
    Expiration time;
    Order* order;  // null for the end of a day; see Venue::end_day()
};

using Positions = std::map<InstrumentId, Position>;

class Venue {
public:
    Venue();

    // Symbols and names must be new, and tick and lot must be grid steps.
    InstrumentId add_instrument(Instrument instrument);
    AccountId add_account(Account account);

    [[nodiscard]] bool lists(std::string_view symbol) const {
        return instrument_ids_.contains(symbol);
    }
    [[nodiscard]] const Instrument* listed(std::string_view symbol) const;  // or null
    [[nodiscard]] Result<InstrumentId> find_instrument(std::string_view symbol) const;
    [[nodiscard]] std::optional<AccountId> find_account(std::string_view name) const;

    [[nodiscard]] const std::deque<Market>& markets() const { return markets_; }
    [[nodiscard]] const Market& market(InstrumentId id) const { return markets_[index_of(id)]; }
    Market& market(InstrumentId id) { return markets_[index_of(id)]; }

    [[nodiscard]] std::size_t account_count() const { return members_.size(); }
    [[nodiscard]] const Account& account(AccountId id) const {
        return members_[index_of(id)].account;
    }
    [[nodiscard]] const Positions& positions(AccountId id) const {
        return members_[index_of(id)].positions;
    }
    Position& position(AccountId account, InstrumentId instrument);

    [[nodiscard]] const OrderPool& orders() const { return orders_; }
    OrderPool& orders() { return orders_; }
    [[nodiscard]] const Counters& counters() const { return counters_; }
    Counters& counters() { return counters_; }

    // It is in no book yet.
    Order& new_house_order(const Market& market, const HouseOrder& terms);

    // These keep the book, the stops, the open quantities and the agenda in step. A held order is
    // in the last two alone.
    void rest(Order& order);
    void lift(Order& order);
    static void consume(Order& resting, Quantity shown);
    static void shrink(Order& resting, Quantity by);  // an iceberg loses its hidden part first
    Step take_step(Order& resting);

    [[nodiscard]] std::optional<DueOrder> next_due() const;

    // Day orders are many and end together, so they are only counted until this puts them on the
    // agenda.
    void end_day(Expiration time);

private:
    struct Member {
        Account account;
        Positions positions{};
    };

    void schedule(Order& order);
    void unschedule(const Order& order);

    std::pmr::unsynchronized_pool_resource nodes_;
    std::deque<Market> markets_;
    std::deque<Member> members_;
    std::map<std::string, InstrumentId, std::less<>> instrument_ids_;
    std::map<std::string, AccountId, std::less<>> account_ids_;
    OrderPool orders_;
    std::pmr::map<std::pair<Expiration, OrderId>, Order*> agenda_{&nodes_};
    std::map<Expiration, std::size_t> day_orders_;
    Counters counters_;
};

}  // namespace jxtp
