#include "storage/recovery.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "matching/values/text.hpp"
#include "storage/market_texts.hpp"
#include "storage/order_extras.hpp"
#include "storage/records.hpp"

namespace jxtp {
namespace {

// A stored order or position, and what it takes to put it back under today's settings.
class Holding {
public:
    Holding(std::string_view kind, std::string_view account, std::string_view instrument)
        : kind_(kind), account_(account), instrument_(instrument) {}

    [[nodiscard]] bool is_configured(const Venue& venue) const {
        return venue.find_account(account_) && venue.lists(instrument_);
    }

    Position& position(Venue& venue) const {
        const std::optional<AccountId> account = venue.find_account(account_);
        const Result<InstrumentId> instrument = venue.find_instrument(instrument_);
        if (!instrument || !account) {
            refuse(fmt::format("the settings do not list that {}",
                               instrument ? "account" : "instrument"));
        }
        return venue.position(*account, *instrument);
    }

    template <typename Value>
    [[nodiscard]] Value on_grid(const Result<Value>& value) const {
        if (!value) {
            refuse(value.refusal().reason);
        }
        return *value;
    }

    [[nodiscard]] std::optional<Price> price(const Instrument& instrument,
                                             std::optional<Decimal> stored) const {
        return stored ? std::optional(on_grid(instrument.to_price(*stored))) : std::nullopt;
    }

    [[nodiscard]] std::optional<Quantity> size(const Instrument& instrument,
                                               std::optional<Decimal> stored) const {
        return stored ? std::optional(on_grid(instrument.to_quantity(*stored))) : std::nullopt;
    }

    // Unlike an order's amount, this may be zero, or larger than any one order.
    [[nodiscard]] Int128 multiple_of(Decimal value, Decimal step, std::string_view field) const {
        const std::optional<Int128> units = value.mantissa_at(step.scale);
        if (!units || *units % step.mantissa != 0) {
            refuse(fmt::format("{} {} is not a multiple of {}", field, value.to_string(),
                               step.to_string()));
        }
        return *units;
    }

    [[nodiscard]] Quantity any_size(const Instrument& instrument, Decimal value,
                                    std::string_view field) const {
        return {static_cast<std::int64_t>(magnitude(multiple_of(value, instrument.lot, field)))};
    }

    [[noreturn]] void refuse(std::string_view problem) const {
        throw StorageError(fmt::format(
            "it holds {} of account {} in {}, but {}; restore the settings, or name another file "
            "with --data",
            kind_, in_quotes(account_), in_quotes(instrument_), problem));
    }

private:
    std::string_view kind_;
    std::string_view account_;
    std::string_view instrument_;
};

// The live tables, or a snapshot's.
class Source {
public:
    Source(Database& database, Venue& venue, std::optional<std::int64_t> snapshot = std::nullopt,
           std::optional<std::string_view> account = std::nullopt)
        : database_(database), venue_(venue), snapshot_(snapshot), account_(account) {}

    void for_each_position(const auto& visit) const {
        for (Statement rows = select(Table::positions); rows.step();) {
            const PositionRecord stored = read_position(rows);
            const Holding holding("a position", stored.account, stored.instrument);
            // A flat one stays in its table, for the day that the settings list it again.
            if (stored.amount.mantissa != 0 || holding.is_configured(venue_)) {
                visit(position_from(stored, holding));
            }
        }
    }

    // That of an account which is not funded today stays in its table.
    [[nodiscard]] std::vector<SavedCash> cash() const {
        std::vector<SavedCash> all;
        for (Statement rows = select(Table::balances); rows.step();) {
            const BalanceRecord stored = read_balance(rows);
            const Account& account =
                venue_.account(venue_.find_account(stored.account).value_or(house_account));
            if (account.is_funded) {
                all.push_back({&account, std::string(stored.currency), stored.id, stored.cash,
                               stored.fees, stored.is_called});
            }
        }
        return all;
    }

    void for_each_order(const auto& visit) const {
        Aliases aliases = aliases_of_open_orders();
        Statement rows = select(Table::orders, "AND status = 'ACCEPTED' ORDER BY priority");
        while (rows.step()) {
            Order order = order_from(read_order(rows));
            if (const auto own = aliases.find(order.id); own != aliases.end()) {
                order.with_extras().aliases = std::move(own->second);
            }
            visit(std::move(order));
        }
    }

    [[nodiscard]] std::optional<Order> finished_order(OrderId id) const {
        Statement row(database_,
                      fmt::format("{} WHERE id = {}", select_from(Table::orders), index_of(id)));
        if (!row.step()) {
            return std::nullopt;
        }
        Order order = order_from(read_order(row));
        for (Statement rows = select(Table::aliases,
                                     fmt::format("AND order_id = {} ORDER BY place", index_of(id)));
             rows.step();) {
            order.with_extras().aliases.emplace_back(read_alias(rows).alias);
        }
        return order;
    }

    // One whose account is gone has nothing left to act on.
    [[nodiscard]] std::vector<Plan> plans() const {
        std::vector<Plan> plans;
        for (Statement rows = select(Table::plans, "AND done IS NULL"); rows.step();) {
            PlanRecord stored = read_plan(rows);
            if (const std::optional<AccountId> account = venue_.find_account(stored.account)) {
                stored.action.account = *account;
                plans.push_back({stored.id, stored.due, std::move(stored.action)});
            }
        }
        return plans;
    }

    void for_each_market(const auto& visit) const {
        for (Statement rows = select(Table::markets); rows.step();) {
            const MarketRecord stored = read_market(rows);
            if (venue_.lists(stored.instrument)) {
                visit(market_from(stored));
            }
        }
    }

private:
    using Aliases = std::map<OrderId, std::vector<std::string>>;

    // ?1 stands for the account.
    [[nodiscard]] std::string from(Table table) const {
        const std::string_view name = layout_of(table).name;
        if (!snapshot_) {
            return fmt::format("FROM {} {} WHERE true", name,
                               table == Table::orders ? "INDEXED BY open_orders" : "");
        }
        return fmt::format("FROM snapshot_{} WHERE snapshot = {} {}", name, *snapshot_,
                           account_ ? "AND account = ?1" : "");
    }

    [[nodiscard]] Statement select(Table table, std::string_view rest = "") const {
        Statement rows(database_, fmt::format("SELECT {} {} {}", names_of(layout_of(table).columns),
                                              from(table), rest));
        if (account_) {
            rows.bind(1, *account_);
        }
        return rows;
    }

    [[nodiscard]] Aliases aliases_of_open_orders() const {
        Statement rows = select(
            Table::aliases,
            fmt::format(
                "AND order_id IN (SELECT id {} AND status = 'ACCEPTED' AND alias IS NOT NULL) "
                "ORDER BY order_id, place",
                from(Table::orders)));
        Aliases aliases;
        while (rows.step()) {
            const AliasRecord stored = read_alias(rows);
            aliases[stored.order].emplace_back(stored.alias);
        }
        return aliases;
    }

    [[nodiscard]] Position position_from(const PositionRecord& stored,
                                         const Holding& holding) const {
        Position position = holding.position(venue_);
        const Int128 units = holding.multiple_of(stored.amount, position.instrument->lot, "amount");
        if (magnitude(units) > max_position.units) {
            holding.refuse(fmt::format("amount {} is too many lots", stored.amount.to_string()));
        }
        if (const Decimal multiplier = stored.multiplier.value_or(Decimal{1});
            multiplier != position.instrument->multiplier &&
            (units != 0 || !stored.cash.is_zero())) {
            holding.refuse(fmt::format("it was traded with multiplier {}", multiplier.to_string()));
        }
        // Its cash was booked for one way of paying, in one currency.
        if (stored.is_margined && units != 0 && position.account->is_funded) {
            if (stored.is_margined != position.instrument->margin.has_value()) {
                holding.refuse(stored.is_margined == true ? "it was traded on margin"
                                                          : "it was paid in full");
            }
            if (stored.currency != position.instrument->currency) {
                holding.refuse(fmt::format("it was traded in {}", in_quotes(stored.currency)));
            }
        }
        position.id = stored.id;
        position.amount = {static_cast<std::int64_t>(units)};
        position.cost = stored.cost;
        position.cash = stored.cash;
        return position;
    }

    [[nodiscard]] Order order_from(const OrderRecord& stored) const {
        const Holding holding(stored.status == OrderStatus::accepted ? "an open order" : "an order",
                              stored.account, stored.instrument);
        Order order;
        order.position = &holding.position(venue_);
        const Instrument& instrument = order.instrument();
        order.price = holding.price(instrument, stored.price);
        order.quantity = holding.on_grid(instrument.to_quantity(stored.amount));
        order.status = stored.status;
        order.cancel_reason = stored.cancel_reason;
        order.filled =
            order.is_open()
                ? order.quantity - holding.on_grid(instrument.to_quantity(stored.left, "left"))
                : holding.any_size(instrument, stored.filled, "filled");
        order.filled_value =
            holding.multiple_of(stored.filled_value, {1, instrument.value_scale()}, "filled_value");
        order.side = side_of(stored.amount);
        if (!snapshot_ && order.is_open() &&
            !order.position->has_room(order.side, order.unfilled())) {
            holding.refuse("the account's open orders add up to too many lots");
        }
        order.id = stored.id;
        order.client_id = ShortText(stored.client_id.text);
        order.client_id_is_number = stored.client_id.is_number;
        order.mode = stored.mode;
        order.expiration = stored.expiration.value_or(Expiration{});
        order.is_held = stored.is_held;
        order.session = stored.session;
        order.is_day = stored.is_day;
        order.is_waiting = stored.is_waiting;
        order.priority = stored.priority;
        order.created = stored.created;
        order.updated = stored.updated;
        add_extras(order, stored, holding);
        if (stored.pending || !stored.extras.empty()) {
            add_rare_extras(order, stored, holding);
        }
        return order;
    }

    static void add_extras(Order& order, const OrderRecord& stored, const Holding& holding) {
        const Instrument& instrument = order.instrument();
        if (!stored.echo.empty()) {
            order.with_extras().echo = stored.echo;
        }
        if (const PlainInstructions& given = stored.instructions; !given.is_empty()) {
            using Stored = std::optional<Decimal>;
            for_each_instruction(
                Overloaded{
                    [&](const Attribute&, const Stored& value, std::optional<Price>& price) {
                        price = holding.price(instrument, value);
                    },
                    [&](const Attribute&, const Stored& value, std::optional<Quantity>& size) {
                        size = holding.size(instrument, value);
                    },
                    [](const Attribute&, bool value, bool& flag) { flag = value; },
                    [](const Attribute&, const OnlyAuction& value, OnlyAuction& kind) {
                        kind = value;
                    }},
                given, order.with_extras().instructions);
            order.extras->hidden =
                holding.any_size(instrument, stored.hidden.value_or(Decimal{}), "hidden");
        }
        if (stored.rejection_code) {
            order.with_extras().rejection = {*stored.rejection_code,
                                             std::string(stored.rejection_reason)};
        }
        if (stored.is_tethered) {
            order.with_extras().tether = earlier_connection;
        }
        for (const StepRecord& step : steps_of(stored)) {
            order.with_extras().steps.push_back({step.due, step.cancels,
                                                 holding.size(instrument, step.size),
                                                 holding.price(instrument, step.price)});
        }
    }

    static void add_rare_extras(Order& order, const OrderRecord& stored, const Holding& holding) {
        OrderExtras& extras = order.with_extras();
        extras.follows_matrices = stored.follows_matrices;
        extras.wakes = stored.wakes;
        if (stored.pending) {
            extras.pending =
                std::make_shared<const Pending>(pending_in(stored.extras, *stored.pending));
        }
        if (stored.filled_before_today) {
            extras.renewal = {
                holding.any_size(order.instrument(), *stored.filled_before_today, "filled"),
                last_trade_before_today_in(stored.extras)};
        }
        if (OrderNotes notes = notes_in(stored.extras); notes != OrderNotes{}) {
            extras.notes = std::make_shared<const OrderNotes>(std::move(notes));
        }
        if (const std::optional<OrderCosts> costs = costs_in(stored.extras, order.instrument())) {
            extras.costs = std::make_shared<const OrderCosts>(*costs);
        }
        order.is_suspended = stored.wakes || stored.pending == RequestKind::order;
    }

    [[nodiscard]] SavedMarket market_from(const MarketRecord& stored) const {
        const Holding holding("a held book", house_name, stored.instrument);
        const Instrument& instrument = *holding.position(venue_).instrument;
        SavedMarket market{stored, instrument.id};
        if (market.state.auction && market.state.is_open()) {
            market.state.phase = Phase::auction;
        }
        const auto order = [&](const HouseOrderRecord& level) {
            return HouseOrder{side_of(level.amount),
                              holding.on_grid(instrument.to_price(level.price)),
                              holding.on_grid(instrument.to_quantity(level.amount)), level.id};
        };
        std::ranges::transform(stored.book, std::back_inserter(market.house_orders), order);
        std::ranges::transform(stored.waiting, std::back_inserter(market.waiting_house_orders),
                               order);
        if (stored.grid == grid_text(instrument)) {
            market.house_places = stored.places;
        } else {
            market.taken = {};
            market.unseen = {};
            market.recent_prices = {};
            market.state.shocks = {};
        }
        return market;
    }

    Database& database_;
    Venue& venue_;
    std::optional<std::int64_t> snapshot_;
    std::optional<std::string_view> account_;
};

void refill(Database& database, Venue& venue) {
    const Source source(database, venue);
    source.for_each_position([&](const Position& stored) {
        venue.position(stored.account->id, stored.instrument->id) = stored;
    });
    for (const SavedCash& stored : source.cash()) {
        static_cast<SavedCash&>(venue.cash(stored.account->id, stored.currency)) = stored;
    }
    source.for_each_order([&](Order stored) {
        Order& order = venue.orders().allocate();
        order = std::move(stored);
        venue.orders().index(order);
        venue.rest(order);
    });
    source.for_each_market([&](const SavedMarket& stored) {
        Market& market = venue.market(stored.instrument);
        stored.put_into(market);
        for (const HouseOrder& terms : stored.house_orders) {
            venue.rest_house(market, terms, stored.house_places);
        }
        if (!stored.state.is_frozen()) {
            market.recovered_places = stored.house_places;
        }
    });
}

}  // namespace

Recovered recover(Database& database, Venue& venue, const ListingReader& on_listing) {
    for (const Table table : {Table::added_instruments, Table::added_accounts}) {
        for (Statement rows(database, select_from(table) + "ORDER BY rowid"); rows.step();) {
            on_listing(read_listing(rows, table));
        }
    }

    Statement row(database, select_from(Table::counters));
    if (!row.step()) {
        throw StorageError("it is damaged: the counters table is empty");
    }
    const CountersRecord stored = read_counters(row);
    venue.counters() = stored.counters;
    refill(database, venue);  // after the counters, from which the house takes its priorities
    Recovered recovered{stored.time, stored.clock, {}};
    for (Statement rows(database, select_from(Table::snapshots) + "ORDER BY id"); rows.step();) {
        recovered.snapshots.push_back(read_snapshot(rows));
    }
    for (Statement rows(database, select_from(Table::fix_sessions) + "ORDER BY id"); rows.step();) {
        recovered.fix_sessions.push_back(read_fix_session(rows));
    }
    recovered.plans = Source(database, venue).plans();
    return recovered;
}

std::optional<Order> read_finished_order(Database& database, Venue& venue, OrderId id) {
    return Source(database, venue).finished_order(id);
}

SavedState read_saved_state(Database& database, Venue& venue, std::int64_t snapshot,
                            std::optional<std::string_view> account) {
    const Source source(database, venue, snapshot, account);
    SavedState state;
    source.for_each_position([&](const Position& stored) { state.positions.push_back(stored); });
    source.for_each_order([&](Order stored) { state.orders.push_back(std::move(stored)); });
    state.plans = source.plans();
    state.cash = source.cash();
    if (!account) {
        source.for_each_market([&](const SavedMarket& stored) { state.markets.push_back(stored); });
    }
    return state;
}

}  // namespace jxtp
