#include "storage/records.hpp"

#include <fmt/core.h>

#include "matching/text.hpp"

namespace jxtp {
namespace {

template <typename Id>
std::int64_t number(Id id) {
    return static_cast<std::int64_t>(id);
}

// `stored` is what `text` was read as, if it could be read.
template <typename Parsed>
auto or_damaged(const Parsed& stored, std::string_view text, std::string_view wanted) {
    if (!stored) {
        throw StorageError(
            fmt::format("it is damaged: {} stands where {} belongs", in_quotes(text), wanted));
    }
    return *stored;
}

Decimal decimal_from(std::string_view text) {
    return or_damaged(Decimal::parse(text), text, "a decimal");
}

// Reads a row's columns from left to right.
class Columns {
public:
    explicit Columns(const Statement& row) : row_(row) {}

    std::int64_t integer() { return row_.integer(next_++); }
    std::string_view text() { return row_.text(next_++); }
    Decimal decimal() { return decimal_from(text()); }
    Timestamp time() { return Timestamp(std::chrono::nanoseconds(integer())); }
    ClientId client_id() { return {text(), integer() != 0}; }

    template <typename Value>
    Value parsed(std::optional<Value> (*parse)(std::string_view), std::string_view wanted) {
        const std::string_view stored = text();
        return or_damaged(parse(stored), stored, wanted);
    }

    void skip() { ++next_; }

    // Passes over the column if it is null.
    bool has_value() {
        const bool is_null = row_.is_null(next_);
        next_ += is_null ? 1 : 0;
        return !is_null;
    }

private:
    const Statement& row_;
    int next_ = 0;
};

std::string fills_text(std::span<const FillReport> fills) {
    std::string text;
    for (const FillReport& fill : fills) {
        text += text.empty() ? "" : " ";
        fill.volume.append_to(text);
        text += '@';
        fill.price.append_to(text);
    }
    return text;
}

Decimal difference(Decimal a, Decimal b) {
    const int scale = std::max(a.scale, b.scale);
    return {or_damaged(a.mantissa_at(scale), a.to_string(), "an amount") -
                or_damaged(b.mantissa_at(scale), b.to_string(), "an amount"),
            scale};
}

}  // namespace

void pack(RowPacker& rows, const OrderReport& order) {
    rows.row(Table::orders).integer(number(order.id)).text(order.account);
    rows.text(order.client_id.text).integer(order.client_id.is_number ? 1 : 0);
    rows.text(order.instrument).text(name_of(order.mode));
    order.expiration ? rows.integer(order.expiration->time_since_epoch().count()) : rows.null();
    rows.time(order.created);
    order.price ? rows.decimal(*order.price) : rows.null();
    rows.decimal(order.amount).decimal(order.filled).decimal(order.filled_value);
    rows.text(name_of(order.status));
    order.cancel_reason ? rows.text(name_of(*order.cancel_reason)) : rows.null();
    rows.integer(order.priority).time(order.updated);
}

OrderReport read_order(const Statement& row) {
    Columns columns(row);
    OrderReport order;
    order.id = OrderId{columns.integer()};
    order.account = columns.text();
    order.client_id = columns.client_id();
    order.instrument = columns.text();
    order.mode = columns.parsed(mode_named, "a mode");
    if (columns.has_value()) {
        order.expiration = Expiration(std::chrono::milliseconds(columns.integer()));
    }
    order.created = columns.time();
    if (columns.has_value()) {
        order.price = columns.decimal();
    }
    order.amount = columns.decimal();
    order.filled = columns.decimal();
    order.filled_value = columns.decimal();
    order.status = columns.parsed(status_named, "a status");
    if (order.status == OrderStatus::accepted) {
        order.left = difference(order.amount, order.filled);
    }
    if (columns.has_value()) {
        order.cancel_reason = columns.parsed(cancel_reason_named, "a reason");
    }
    order.priority = columns.integer();
    order.updated = columns.time();
    return order;
}

void pack(RowPacker& rows, const TradeReport& trade, const Order& order) {
    rows.row(Table::trades).integer(number(trade.id)).text(trade.account);
    order.account().is_house() ? rows.null().null()
                               : rows.integer(number(order.id)).text(trade.order.text);
    rows.integer(trade.order.is_number ? 1 : 0);
    rows.text(trade.instrument).decimal(trade.amount).decimal(trade.price);
    trade.fills.empty() ? rows.null() : rows.text(fills_text(trade.fills));
    rows.time(trade.time);
}

TradeReport read_trade(const Statement& row, std::vector<FillReport>& fills) {
    Columns columns(row);
    TradeReport trade;
    trade.id = TradeId{columns.integer()};
    trade.account = columns.text();
    columns.skip();
    trade.order = columns.client_id();
    trade.instrument = columns.text();
    trade.amount = columns.decimal();
    trade.price = columns.decimal();
    fills.clear();
    for (const std::string_view leg : split(columns.text(), ' ')) {
        const std::size_t at = leg.find('@');
        fills.push_back({decimal_from(leg.substr(at + 1)), decimal_from(leg.substr(0, at))});
    }
    trade.fills = fills;
    trade.time = columns.time();
    return trade;
}

void pack(RowPacker& rows, const Position& position) {
    const Instrument& instrument = *position.instrument;
    rows.row(Table::positions).integer(number(position.id.value_or(PositionId{})));
    rows.text(position.account->name).text(instrument.symbol);
    rows.decimal(instrument.decimal(position.amount)).decimal(position.average_price());
    rows.text(position.realized().to_string(instrument.profit_decimals()));
    rows.text(position.cost.to_string()).text(position.cash.to_string());
}

PositionRecord read_position(const Statement& row) {
    Columns columns(row);
    PositionRecord position{
        PositionId{columns.integer()}, columns.text(), columns.text(), columns.decimal(), {}, {}};
    columns.skip();  // price and realized follow from the rest
    columns.skip();
    position.cost = columns.parsed(Money::parse, "a sum of money");
    position.cash = columns.parsed(Money::parse, "a sum of money");
    return position;
}

void pack(RowPacker& rows, const MarketRecord& market) {
    rows.row(Table::markets).text(market.instrument).decimal(market.last_price);
}

MarketRecord read_market(const Statement& row) {
    Columns columns(row);
    return {columns.text(), columns.decimal()};
}

void pack(RowPacker& rows, const CountersRecord& record) {
    const Counters& counters = record.counters;
    rows.row(Table::counters).integer(1).integer(counters.order).integer(counters.trade);
    rows.integer(counters.position).integer(counters.priority).integer(counters.client_id);
    rows.time(record.time);
}

CountersRecord read_counters(const Statement& row) {
    Columns columns(row);
    columns.skip();
    return {{columns.integer(), columns.integer(), columns.integer(), columns.integer(),
             columns.integer()},
            columns.time()};
}

}  // namespace jxtp
