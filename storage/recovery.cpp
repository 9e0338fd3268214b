#include "storage/recovery.hpp"

#include <fmt/core.h>

#include "matching/text.hpp"
#include "storage/records.hpp"

namespace jxtp {
namespace {

// A stored order or position, and what it takes to put it back under today's settings.
class Holding {
public:
    Holding(std::string_view kind, std::string_view account, std::string_view instrument)
        : kind_(kind), account_(account), instrument_(instrument) {}

    [[nodiscard]] bool is_configured(const Venue& venue) const {
        return venue.find_account(account_) && venue.find_instrument(instrument_);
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

    // Unlike an order's amount, this may be zero, or larger than any one order.
    [[nodiscard]] Int128 multiple_of(Decimal value, Decimal step, std::string_view field) const {
        const std::optional<Int128> units = value.mantissa_at(step.scale);
        if (!units || *units % step.mantissa != 0) {
            refuse(fmt::format("{} {} is not a multiple of {}", field, value.to_string(),
                               step.to_string()));
        }
        return *units;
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

void recover_position(const PositionRecord& stored, Venue& venue) {
    const Holding holding("a position", stored.account, stored.instrument);
    if (stored.amount.mantissa == 0 && !holding.is_configured(venue)) {
        return;  // it stays in its table, for the day that the settings list it again
    }
    Position& position = holding.position(venue);
    const Int128 units = holding.multiple_of(stored.amount, position.instrument->lot, "amount");
    if (magnitude(units) > max_position.units) {
        holding.refuse(fmt::format("amount {} is too many lots", stored.amount.to_string()));
    }
    position.id = stored.id;
    position.amount = {static_cast<std::int64_t>(units)};
    position.cost = stored.cost;
    position.cash = stored.cash;
}

void recover_order(const OrderReport& stored, Venue& venue) {
    const Holding holding("an open order", stored.account, stored.instrument);
    Order& order = venue.orders().allocate();
    order.position = &holding.position(venue);
    const Instrument& instrument = order.instrument();
    const Price price = holding.on_grid(instrument.to_price(stored.price.value_or(Decimal{})));
    order.price = price;
    order.quantity = holding.on_grid(instrument.to_quantity(stored.amount));
    order.filled = order.quantity - holding.on_grid(instrument.to_quantity(stored.left, "left"));
    order.filled_value =
        holding.multiple_of(stored.filled_value, {1, instrument.value_scale()}, "filled_value");
    order.side = stored.amount.mantissa < 0 ? Side::sell : Side::buy;
    if (!order.position->has_room(order.side, order.unfilled())) {
        holding.refuse("the account's open orders add up to too many lots");
    }
    order.id = stored.id;
    order.client_id = stored.client_id.text;
    order.client_id_is_number = stored.client_id.is_number;
    order.mode = stored.mode;
    order.expiration = stored.expiration.value_or(Expiration{});
    order.priority = stored.priority;
    order.created = stored.created;
    order.updated = stored.updated;
    venue.orders().index(order);
    venue.rest(order, price);
}

}  // namespace

Timestamp recover(Database& database, Venue& venue) {
    for (Statement rows(database, select_from(Table::positions)); rows.step();) {
        recover_position(read_position(rows), venue);
    }
    const std::string open_orders = "WHERE status = 'ACCEPTED' ORDER BY priority";
    for (Statement rows(database, select_from(Table::orders) + open_orders); rows.step();) {
        recover_order(read_order(rows), venue);
    }
    for (Statement rows(database, select_from(Table::markets)); rows.step();) {
        const MarketRecord market = read_market(rows);
        if (const Result<InstrumentId> id = venue.find_instrument(market.instrument)) {
            venue.market(*id).last_price = market.last_price;
        }
    }
    Statement row(database, select_from(Table::counters));
    if (!row.step()) {
        throw StorageError("it is damaged: the counters table is empty");
    }
    const CountersRecord stored = read_counters(row);
    venue.counters() = stored.counters;
    return stored.time;
}

}  // namespace jxtp
