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

#include "matching/funds.hpp"
#include "matching/market.hpp"
#include "matching/order_pool.hpp"

namespace jxtp {

// The last number of each kind that was given out.
struct Counters {
    std::int64_t order = 0;
    std::int64_t trade = 0;
    std::int64_t position = 0;
    std::int64_t priority = 0;
    std::int64_t client_id = 1'000'000'000;
    std::int64_t plan = 0;
    std::int64_t cash_account = 0;
    std::int64_t ledger_entry = 0;
    std::optional<Expiration> markets_began{};  // as the last reset or restore has left it
};

// An order that is waiting for its expiry, its next step or its next day.
struct DueOrder {
    Expiration time;
    Order* order;  // null for the end of a day; see Venue::end_day()
};

using Positions = std::map<InstrumentId, Position>;

class Venue {
public:
    Venue();

    // Symbols, their ids and names must be new, and tick and lot must be grid steps.
    InstrumentId add_instrument(Instrument instrument);
    AccountId add_account(Account account);

    [[nodiscard]] bool lists(std::string_view symbol) const {
        return instrument_ids_.contains(symbol);
    }
    [[nodiscard]] const Instrument* listed(std::string_view symbol) const;  // or null
    [[nodiscard]] Result<InstrumentId> find_instrument(std::string_view symbol) const;
    [[nodiscard]] const Instrument* identified(IdSource source,
                                               std::string_view id) const;  // or null
    [[nodiscard]] bool knows_any_id() const { return !identifiers_.empty(); }
    [[nodiscard]] std::optional<AccountId> find_account(std::string_view name) const;

    // The first listed that prices either currency in the other, or null.
    [[nodiscard]] const Market* pair_of(std::string_view one, std::string_view other) const;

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

    // Empty unless the account is funded.
    [[nodiscard]] const Funds& funds(AccountId id) const { return members_[index_of(id)].funds; }
    Funds& funds(AccountId id) { return members_[index_of(id)].funds; }
    CashAccount& cash(AccountId account, std::string_view currency);
    [[nodiscard]] bool has_funded_accounts() const { return has_funded_accounts_; }

    [[nodiscard]] const OrderPool& orders() const { return orders_; }
    OrderPool& orders() { return orders_; }
    [[nodiscard]] const Counters& counters() const { return counters_; }
    Counters& counters() { return counters_; }

    // It is in no book yet.
    Order& new_house_order(const Market& market, const HouseOrder& terms);

    // Puts it in the book without a trade, unless the house has no room for it. `places` are by id.
    void rest_house(Market& market, HouseOrder terms, std::span<const HousePlace> places = {});

    // These keep the book, the house's orders, the stops, the open quantities, the reservations and
    // the agenda in step. An order that is set aside is in the last three alone.
    void rest(Order& order);
    void lift(Order& order);
    static void consume(Order& resting, Quantity shown);
    static void shrink(Order& resting, Quantity by);  // an iceberg loses its hidden part first
    static void hide(Order& resting, Quantity shown);
    void set_lifetime(Order& resting, Lifetime lifetime);
    Step take_step(Order& resting);

    [[nodiscard]] std::optional<DueOrder> next_due() const;
    [[nodiscard]] bool has_steps_to_come() const { return scripted_orders_ > 0; }

    // Day orders are many and end together, so they are only counted until this puts them on the
    // agenda.
    void end_day(Expiration time);

private:
    struct Member {
        Account account;
        Positions positions{};
        Funds funds{};
    };

    void gather(Market& market, Order& order);
    void schedule(Order& order);
    void unschedule(const Order& order);

    std::pmr::unsynchronized_pool_resource nodes_;
    std::deque<Market> markets_;
    std::deque<Member> members_;
    std::map<std::string, InstrumentId, std::less<>> instrument_ids_;
    std::map<std::string, AccountId, std::less<>> account_ids_;
    std::map<std::pair<IdSource, std::string>, InstrumentId> identifiers_;
    std::map<std::string, std::map<std::string, InstrumentId, std::less<>>, std::less<>> pairs_;
    OrderPool orders_;
    std::pmr::map<std::pair<Expiration, OrderId>, Order*> agenda_{&nodes_};
    std::map<Expiration, std::size_t> day_orders_;
    std::int64_t scripted_orders_ = 0;
    Counters counters_;
    bool has_funded_accounts_ = false;
};

}  // namespace jxtp
