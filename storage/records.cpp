#include "storage/records.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

constexpr std::string_view day_mode = "DAY";

template <typename Id>
std::int64_t number(Id id) {
    return static_cast<std::int64_t>(id);
}

Decimal decimal_from(std::string_view text) {
    return or_damaged(Decimal::parse(text), text, "a decimal");
}

// Reads a row's columns from left to right.
class Columns {
public:
    explicit Columns(const Statement& row, int first = 0) : row_(row), next_(first) {}

    std::int64_t integer() { return row_.integer(next_++); }
    std::string_view text() { return row_.text(next_++); }
    Decimal decimal() { return decimal_from(text()); }
    std::optional<Decimal> optional_decimal() {
        return has_value() ? std::optional(decimal()) : std::nullopt;
    }
    bool flag() { return integer() != 0; }
    Expiration milliseconds() { return Expiration(std::chrono::milliseconds(integer())); }
    Timestamp time() { return Timestamp(std::chrono::nanoseconds(integer())); }
    ClientId client_id() { return {text(), flag()}; }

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
    int next_;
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

void read_fills(std::string_view text, std::vector<FillReport>& fills) {
    fills.clear();
    for (const std::string_view leg : split(text, ' ')) {
        const std::size_t at = leg.find('@');
        fills.push_back({decimal_from(leg.substr(at + 1)), decimal_from(leg.substr(0, at))});
    }
}

std::string house_orders_text(std::span<const HouseOrder> orders, const Instrument& instrument) {
    std::string text;
    for (const HouseOrder& order : orders) {
        text += fmt::format("{}{}@{}#{}", text.empty() ? "" : " ",
                            instrument.decimal(signed_by(order.side, order.quantity)).to_string(),
                            instrument.decimal(order.price).to_string(), number(order.id));
    }
    return text;
}

// Version 1 has no ids, so there they count from 1.
std::vector<HouseOrderRecord> house_orders_from(std::string_view text) {
    std::vector<HouseOrderRecord> orders;
    for (const std::string_view order : split(text, ' ')) {
        const std::size_t at = order.find('@');
        const std::size_t mark = order.find('#');
        const std::optional<std::int64_t> id = mark == std::string_view::npos
                                                   ? std::ssize(orders) + 1
                                                   : parse_integer(order.substr(mark + 1));
        orders.push_back({OrderId{or_damaged(id, order, "an order")},
                          decimal_from(order.substr(0, at)),
                          decimal_from(order.substr(0, mark).substr(at + 1))});
    }
    return orders;
}

// A fill leaves out the size if it takes all that is left, and the price if it is the order's.
std::string script_text(std::span<const Step> steps, const Instrument& instrument) {
    std::string text;
    for (const Step& step : steps) {
        text += fmt::format("{}{} ", text.empty() ? "" : ", ", step.due.time_since_epoch().count());
        if (step.cancels) {
            text += name_of(*step.cancels);
            continue;
        }
        text += step.quantity ? instrument.decimal(*step.quantity).to_string() : "";
        text += '@';
        text += step.price ? instrument.decimal(*step.price).to_string() : "";
    }
    return text;
}

StepRecord step_from(std::string_view text) {
    const std::string_view due = text.substr(0, text.find(' '));
    const std::string_view action = trimmed(text.substr(due.size()));
    StepRecord step{
        Expiration(std::chrono::milliseconds(or_damaged(parse_integer(due), text, "a step")))};
    const std::size_t at = action.find('@');
    if (at == std::string_view::npos) {
        step.cancels = or_damaged(cancel_reason_named(action), text, "a step");
        return step;
    }
    if (at > 0) {
        step.size = decimal_from(action.substr(0, at));
    }
    if (at + 1 < action.size()) {
        step.price = decimal_from(action.substr(at + 1));
    }
    return step;
}

}  // namespace

void refuse_as_damaged(std::string_view text, std::string_view wanted) {
    throw StorageError(
        fmt::format("it is damaged: {} stands where {} belongs", in_quotes(text), wanted));
}

void pack(RowPacker& rows, const OrderState& source) {
    const OrderReport order = report(source);
    rows.row(Table::orders).integer(number(order.id)).text(order.account);
    rows.text(order.client_id.text).flag(order.client_id.is_number);
    rows.text(order.instrument).text(order.is_day ? day_mode : name_of(order.mode));
    order.expiration ? rows.integer(order.expiration->time_since_epoch().count()) : rows.null();
    rows.time(order.created);
    order.price ? rows.decimal(*order.price) : rows.null();
    rows.decimal(order.amount).decimal(order.filled).decimal(order.filled_value);
    rows.text(name_of(order.status));
    if (order.rejection_code) {
        rows.text(order.rejection_reason).integer(number(*order.rejection_code));
    } else {
        (order.cancel_reason ? rows.text(name_of(*order.cancel_reason)) : rows.null()).null();
    }
    rows.flag(order.is_held);
    source.steps.empty() ? rows.null() : rows.text(script_text(source.steps, *source.instrument));
    rows.integer(order.priority).time(order.updated);
    order.session != 0 ? rows.integer(order.session) : rows.null();
    for (const std::string_view text : {order.alias, order.echo}) {
        text.empty() ? rows.null() : rows.text(text);
    }
    const auto maybe = [&](std::optional<Decimal> value) {
        value ? rows.decimal(*value) : rows.null();
    };
    const auto mark = [&](bool is_so) { is_so ? rows.flag(true) : rows.null(); };
    maybe(order.instructions.stop_price);
    maybe(order.instructions.display);
    maybe(order.instructions.minimum);
    mark(order.instructions.is_post_only);
    mark(order.is_waiting);
    source.is_open() && order.instructions.display
        ? rows.decimal(source.instrument->decimal(source.hidden))
        : rows.null();
    mark(source.is_tethered);
}

void pack(RowPacker& rows, const Renamed& event) {
    rows.row(Table::aliases).text(event.order.account->name).text(event.order.alias);
    rows.integer(number(event.order.id)).integer(event.aliases);
}

OrderReport read_order(const Statement& row) {
    Columns columns(row);
    OrderReport order;
    order.id = OrderId{columns.integer()};
    order.account = columns.text();
    order.client_id = columns.client_id();
    order.instrument = columns.text();
    const std::string_view mode = columns.text();
    order.is_day = mode == day_mode;
    order.mode = order.is_day ? Mode::gtd : or_damaged(mode_named(mode), mode, "a mode");
    if (columns.has_value()) {
        order.expiration = columns.milliseconds();
    }
    order.created = columns.time();
    order.price = columns.optional_decimal();
    order.amount = columns.decimal();
    order.filled = columns.decimal();
    order.filled_value = columns.decimal();
    order.status = columns.parsed(status_named, "a status");
    if (order.status == OrderStatus::accepted) {
        order.left =
            or_damaged(order.amount.minus(order.filled), order.filled.to_string(), "an amount");
    }
    if (order.status == OrderStatus::rejected) {
        order.rejection_reason = columns.text();
        order.rejection_code = static_cast<Code>(columns.integer());
    } else {
        if (columns.has_value()) {
            order.cancel_reason = columns.parsed(cancel_reason_named, "a reason");
        }
        columns.skip();
    }
    order.is_held = columns.flag();
    columns.skip();
    order.priority = columns.integer();
    order.updated = columns.time();
    order.session = static_cast<std::uint32_t>(columns.integer());
    order.alias = columns.text();
    order.echo = columns.text();
    order.instructions = {columns.optional_decimal(), columns.optional_decimal(),
                          columns.optional_decimal(), columns.flag()};
    order.is_waiting = columns.flag();
    return order;
}

OpenOrderRecord read_open_order(const Statement& row) {
    constexpr int script_column = 16;
    constexpr int hidden_column = 27;
    Columns columns(row, hidden_column);
    OpenOrderRecord order{columns.optional_decimal(), columns.flag()};
    for (const std::string_view step : split(row.text(script_column), ',')) {
        order.steps.push_back(step_from(step));
    }
    return order;
}

void pack(RowPacker& rows, const TradeReport& trade, const OrderState& order) {
    rows.row(Table::trades).integer(number(trade.id)).text(trade.account);
    order.account->is_house() ? rows.null().null()
                              : rows.integer(number(order.id)).text(trade.order.text);
    rows.flag(trade.order.is_number);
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
    read_fills(columns.text(), fills);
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

void pack(RowPacker& rows, const Market& market) {
    const Instrument& instrument = market.instrument;
    const MarketState& state = market.state;
    rows.row(Table::markets).text(instrument.symbol);
    (market.last_price ? rows.decimal(*market.last_price) : rows.null())
        .flag(market.has_ticked_up)
        .flag(state.is_halted())
        .flag(state.is_book_held);
    state.walk_began ? rows.integer(state.walk_began->time_since_epoch().count()) : rows.null();
    state.walk_price ? rows.decimal(*state.walk_price) : rows.null();
    std::string places;
    for (const HousePlace& place : market.house_places()) {
        places +=
            fmt::format("{}{}#{}", places.empty() ? "" : " ", place.priority, number(place.order));
    }
    state.is_frozen() ? rows.text(house_orders_text(market.resting_house_orders(), instrument))
                      : rows.null();
    market.last_size ? rows.decimal(*market.last_size) : rows.null();
    market.waiting_house_orders.empty()
        ? rows.null()
        : rows.text(house_orders_text(market.waiting_house_orders, instrument));
    places.empty() ? rows.null() : rows.text(places);
}

MarketRecord read_market(const Statement& row) {
    Columns columns(row);
    MarketRecord market{columns.text(), columns.optional_decimal(), columns.flag()};
    market.state.phase = columns.flag() ? Phase::halted : Phase::open;
    market.state.is_book_held = columns.flag();
    if (columns.has_value()) {
        market.state.walk_began = columns.milliseconds();
    }
    market.state.walk_price = columns.optional_decimal();
    market.book = house_orders_from(columns.text());
    market.last_size = columns.optional_decimal();
    market.waiting = house_orders_from(columns.text());
    for (const std::string_view place : split(columns.text(), ' ')) {
        const std::size_t mark = place.find('#');
        market.places.push_back(
            {OrderId{or_damaged(parse_integer(place.substr(mark + 1)), place, "a place")},
             or_damaged(parse_integer(place.substr(0, mark)), place, "a place")});
    }
    return market;
}

void pack(RowPacker& rows, const CountersRecord& record) {
    const Counters& counters = record.counters;
    rows.row(Table::counters).integer(1).integer(counters.order).integer(counters.trade);
    rows.integer(counters.position).integer(counters.priority).integer(counters.client_id);
    rows.time(record.time);
    record.clock ? rows.time(*record.clock) : rows.null();
}

CountersRecord read_counters(const Statement& row) {
    Columns columns(row);
    columns.skip();
    return {{columns.integer(), columns.integer(), columns.integer(), columns.integer(),
             columns.integer()},
            columns.time(),
            columns.has_value() ? std::optional(columns.time()) : std::nullopt};
}

void pack(RowPacker& rows, const Listing& listing) {
    const bool is_account = listing.kind == Listing::Kind::account;
    rows.row(is_account ? Table::added_accounts : Table::added_instruments);
    rows.text(listing.name).text(listing.definition);
    if (!is_account) {
        rows.flag(listing.kind == Listing::Kind::automatic_instrument);
    }
}

Listing read_listing(const Statement& row, Table table) {
    Columns columns(row);
    Listing listing{Listing::Kind::account, columns.text(), columns.text()};
    if (table == Table::added_instruments) {
        listing.kind =
            columns.flag() ? Listing::Kind::automatic_instrument : Listing::Kind::instrument;
    }
    return listing;
}

void pack(RowPacker& rows, const Snapshot& snapshot) {
    rows.row(Table::snapshots).integer(snapshot.id).text(snapshot.name);
    (snapshot.account ? rows.text(*snapshot.account) : rows.null()).time(snapshot.time);
}

Snapshot read_snapshot(const Statement& row) {
    Columns columns(row);
    return {columns.integer(), std::string(columns.text()),
            columns.has_value() ? std::optional(std::string(columns.text())) : std::nullopt,
            columns.time()};
}

void pack(RowPacker& rows, const FixSessionRecord& session) {
    rows.row(Table::fix_sessions)
        .integer(session.id)
        .text(session.begin_string)
        .text(session.our_id);
    rows.text(session.their_id)
        .text(session.application)
        .integer(session.next_in)
        .integer(session.next_out);
    rows.integer(session.executions).time(session.began);
    session.sub_ids ? rows.text(*session.sub_ids) : rows.null();
}

FixSessionRecord read_fix_session(const Statement& row) {
    Columns columns(row);
    const auto text = [&] { return std::string(columns.text()); };
    return {static_cast<std::uint32_t>(columns.integer()),
            text(),
            text(),
            text(),
            text(),
            columns.integer(),
            columns.integer(),
            columns.integer(),
            columns.time(),
            columns.has_value() ? std::optional(text()) : std::nullopt};
}

void pack(RowPacker& rows, const SentMessage& message) {
    rows.row(Table::fix_messages).integer(key_of(message.session, message.seq)).text(message.type);
    rows.integer(message.time.time_since_epoch().count()).text(message.fields);
}

SentMessage read_sent(const Statement& row) {
    Columns columns(row);
    const std::int64_t key = columns.integer();
    const std::string_view type = columns.text();
    const Expiration time = columns.milliseconds();
    return {static_cast<std::uint32_t>(key / keys_per_session), key % keys_per_session, type,
            columns.text(), time};
}

}  // namespace jxtp
