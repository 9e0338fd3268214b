// One instrument's book, stops, phase and house orders.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "matching/breaker.hpp"
#include "matching/candles.hpp"
#include "matching/house_orders.hpp"
#include "matching/shocks.hpp"
#include "matching/stops.hpp"
#include "matching/unseen.hpp"

namespace jxtp {

struct Auction {
    AuctionKind kind = AuctionKind::intraday;
    Expiration ends{};

    friend bool operator==(const Auction&, const Auction&) = default;
};

struct MarketState {
    Phase phase = Phase::open;
    bool is_book_held = false;               // the house stays where it was put
    std::optional<Expiration> walk_began{};  // absent: when the exchange first opened
    std::optional<Decimal> walk_price{};     // where a first order has put the house
    std::optional<Auction> auction{};        // until it has uncrossed, which a halt puts off
    Shocks shocks{};

    [[nodiscard]] bool is_open() const { return phase == Phase::open; }
    [[nodiscard]] bool is_halted() const { return phase == Phase::halted; }
    [[nodiscard]] bool takes_orders() const { return is_open() || phase == Phase::auction; }

    // Whether the house's orders stay as they are, rather than follow from its walk.
    [[nodiscard]] bool is_frozen() const { return is_halted() || is_book_held; }
};

// What a market has besides its orders, all of which is stored.
struct MarketFacts {
    MarketState state{};
    std::optional<Decimal> last_price{};
    std::optional<Decimal> last_size{};
    bool has_ticked_up = false;  // whether the last price is above the different one before it
    std::vector<HouseOrder> waiting_house_orders{};  // that would trade, were the market open
    Takings taken{};
    UnseenLevels unseen{};
    RecentPrices recent_prices{};
    OpenCandles candles{};
};

struct Market : MarketFacts {
    Market(Instrument listed, std::pmr::memory_resource* memory)
        : instrument(std::move(listed)), book(memory), house(memory) {}

    Instrument instrument;
    Book book;
    HouseOrders house;
    std::vector<HousePlace> recovered_places;  // until the house has quoted again
    Stops stops;
    std::map<OrderId, Order*> sleepers;  // that wake when trading resumes
    bool is_touched = false;             // by the current command

    // Unseen, and made on first use: the orders for the open alone, those for the close alone, and
    // the market orders that have come during an auction.
    std::array<std::unique_ptr<Book>, 3> gathered;

    // Whether the house's orders are the entries of a recorded book.
    [[nodiscard]] bool has_depth() const { return instrument.has_depth && !state.is_book_held; }

    // What positions are valued at: the middle of the book, or else the last trade's price.
    [[nodiscard]] std::optional<Decimal> mark_price() const;

    [[nodiscard]] std::optional<Price> best_of_house(Side side) const {
        return house.best(side, book);
    }

    // What a stop is judged by on arrival: the house's best price on the other side, or else the
    // last trade's.
    [[nodiscard]] std::optional<Price> price_for_stops(Side side) const;

    [[nodiscard]] std::vector<HousePlace> house_places() const {
        return recovered_places.empty() ? house.places(has_depth()) : recovered_places;
    }
};

// A price that may lie off the grid, rounded so that a stop on `side`, or an order on the other, is
// reached by both or by neither.
[[nodiscard]] Price on_grid_for(Side side, Decimal price, const Instrument& instrument);

}  // namespace jxtp
