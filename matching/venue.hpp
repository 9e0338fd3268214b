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

namespace jxtp {

// The last number of each kind that was given out.
struct Counters {
    std::int64_t order = 0;
    std::int64_t trade = 0;
    std::int64_t position = 0;
    std::int64_t priority = 0;
    std::int64_t client_id = 1'000'000'000;
};

struct Market {
    Instrument instrument;
    Book book;
    std::vector<Order*> house_orders{};
    std::optional<Decimal> last_price{};

    // What positions are valued at: the middle of the book, or else the last trade's price.
    [[nodiscard]] std::optional<Decimal> mark_price() const;
};

using Positions = std::map<InstrumentId, Position>;

class Venue {
public:
    Venue();

    // Symbols and names must be new, and tick and lot must be grid steps.
    InstrumentId add_instrument(Instrument instrument);
    AccountId add_account(Account account);

    [[nodiscard]] Result<InstrumentId> find_instrument(std::string_view symbol) const;
    [[nodiscard]] std::optional<AccountId> find_account(std::string_view name) const;

    [[nodiscard]] const std::deque<Market>& markets() const { return markets_; }
    [[nodiscard]] const Market& market(InstrumentId id) const { return markets_[index_of(id)]; }
    Market& market(InstrumentId id) { return markets_[index_of(id)]; }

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

    // These three keep the book, the open quantities and the expiries in step.
    void rest(Order& order, Price price);
    void lift(Order& order);
    static void shrink(Order& resting, Quantity by);

    // The resting GTD order that expires first.
    [[nodiscard]] Order* next_to_expire() const;

private:
    struct Member {
        Account account;
        Positions positions{};
    };

    std::pmr::unsynchronized_pool_resource nodes_;
    std::deque<Market> markets_;
    std::deque<Member> members_;
    std::map<std::string, InstrumentId, std::less<>> instrument_ids_;
    std::map<std::string, AccountId, std::less<>> account_ids_;
    OrderPool orders_;
    std::pmr::map<std::pair<Expiration, OrderId>, Order*> expiries_{&nodes_};
    Counters counters_;
};

}  // namespace jxtp
