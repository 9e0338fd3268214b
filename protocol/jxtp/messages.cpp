#include "protocol/jxtp/messages.hpp"

#include "matching/balances.hpp"

namespace jxtp {
namespace {

void write_refusal(JsonWriter& json, const Refusal& refusal) {
    json.key("code").number(static_cast<std::int64_t>(refusal.code));
    json.key("reason").string(refusal.reason);
}

void write_level(JsonWriter& json, Decimal price, Decimal volume) {
    json.begin_object().key("p").number(price).key("v").number(volume).end_object();
}

void write_side(JsonWriter& json, const Instrument& instrument,
                std::span<const DepthLevel> levels) {
    json.begin_array();
    for (const DepthLevel& level : levels) {
        write_level(json, instrument.decimal(level.price), {level.volume, instrument.lot.scale});
    }
    json.end_array();
}

void write_profits(JsonWriter& json, const std::map<std::string, Profit>& profits,
                   Money Profit::* kind) {
    json.begin_object();
    for (const auto& [currency, profit] : profits) {
        json.escaped_key(currency).string((profit.*kind).to_string());
    }
    json.end_object();
}

void write_limits(JsonWriter& json, const RiskLimits& limits) {
    if (limits.order_amount) {
        json.key("order_amount").number(*limits.order_amount);
    }
    if (limits.position) {
        json.key("position").number(*limits.position);
    }
    if (limits.price_band) {
        json.key("price_band").string(limits.price_band->to_string());
    }
    if (limits.messages_per_second) {
        json.key("messages_per_second").number(*limits.messages_per_second);
    }
    if (limits.uptick) {
        json.key("uptick").boolean(true);
    }
}

void write_fees(JsonWriter& json, const std::optional<Fees>& fees) {
    if (fees) {
        json.key("fees").begin_object();
        json.key("maker").string(percent_text(fees->maker));
        json.key("taker").string(percent_text(fees->taker));
        json.key("per_unit").string(fees->per_unit).key("minimum").string(fees->minimum);
        json.end_object();
    }
}

void write_auction(JsonWriter& json, const std::optional<Auction>& auction) {
    if (auction) {
        json.key("auction").begin_object().key("kind").string(
            auction_kind_names.at(index_of(auction->kind)));
        json.key("ends").number(auction->ends.time_since_epoch().count()).end_object();
    }
}

void write_instructions(JsonWriter& json, const OrderReport& order) {
    const PlainInstructions& instructions = order.instructions;
    json.key("instructions").begin_object();
    const auto write_decimal = [&](const Attribute& each, const std::optional<Decimal>& value) {
        if (value) {
            each.kind == Attribute::Kind::price ? json.key(each.name).string(*value)
                                                : json.key(each.name).number(*value);
        }
    };
    const auto write_flag = [&](const Attribute& each, bool is_set) {
        if (is_set) {
            json.key(each.name).boolean(true);
        }
    };
    const auto write_kind = [&](const Attribute& each, const OnlyAuction& kind) {
        if (kind) {
            json.key(each.name).string(only_auction_names.at(index_of(*kind)));
        }
    };
    for_each_instruction(Overloaded{write_decimal, write_flag, write_kind}, instructions);
    json.end_object();
    if (instructions.stop_price) {
        json.key("triggered").boolean(!order.is_waiting);
    }
}

}  // namespace

void write_order_id(JsonWriter& json, ClientId id) {
    json.key("order");
    id.is_number ? json.raw(id.text) : json.string(id.text);
}

void write_depth(JsonWriter& json, const Instrument& instrument, const Depth& depth) {
    json.key("instrument").string(instrument.symbol);
    write_side(json.key("bids"), instrument, depth.bids);
    write_side(json.key("asks"), instrument, depth.asks);
    json.key("state").string(name_of(depth.state));
    write_auction(json, depth.auction);
    if (const std::optional<Uncrossing>& now = depth.indicative) {
        json.key("indicative").begin_object().key("p").number(instrument.decimal(now->price));
        json.key("v").number(Decimal{now->volume, instrument.lot.scale});
        json.key("imbalance").number(Decimal{now->imbalance, instrument.lot.scale}).end_object();
    }
}

void write_print(JsonWriter& json, const Printed& print) {
    json.key("instrument").string(print.instrument->symbol).key("price").string(print.price);
    json.key("amount").number(print.aggressor == Side::buy ? print.size : -print.size);
}

void write_candle(JsonWriter& json, std::string_view symbol, std::string_view interval,
                  const Candle& candle) {
    json.key("instrument").string(symbol).key("interval").string(interval);
    json.key("start").number(candle.start.time_since_epoch().count());
    json.key("open").string(candle.open).key("high").string(candle.high);
    json.key("low").string(candle.low).key("close").string(candle.close);
    json.key("volume").raw(candle.volume.to_string()).key("trades").number(candle.trades);
}

void write_queue_place(JsonWriter& json, const Venue& venue, const Order* order) {
    if (order != nullptr && order->level != nullptr && !is_gathered(*order)) {
        const Market& market = venue.market(order->instrument().id);
        json.key("ahead").number(Decimal{size_ahead_of(*order) + market.unseen.ahead_of(*order),
                                         market.instrument.lot.scale});
    }
}

void write_order_terms(JsonWriter& json, const OrderReport& order) {
    if (order.cancel_reason) {
        json.key("reason").string(order.reason());
    } else if (order.rejection_code) {
        write_refusal(json, {*order.rejection_code, std::string(order.rejection_reason)});
    }
    json.key("instrument").string(order.instrument).key("amount").number(order.amount);
    json.key("filled").number(order.filled).key("left").number(order.left);
    json.key("mode").string(name_of(order.mode));
    if (order.price) {
        json.key("price").string(*order.price);
    }
    if (order.expiration) {
        json.key("expiration").number(order.expiration->time_since_epoch().count());
    }
    if (!order.instructions.is_empty()) {
        write_instructions(json, order);
    }
    if (order.pending) {
        json.key("pending").string(request_kind_names.at(index_of(*order.pending)));
    }
    if (order.wakes) {
        json.key("done_for_day").boolean(true);
    }
}

void write_trade(JsonWriter& json, const TradeReport& trade) {
    json.key("id").number(static_cast<std::int64_t>(trade.id));
    if (!trade.order.text.empty()) {
        write_order_id(json, trade.order);
    }
    json.key("instrument").string(trade.instrument);
    json.key("amount").number(trade.amount).key("price").string(trade.price);
    if (!trade.fills.empty()) {
        json.key("fills").begin_array();
        for (const FillReport& fill : trade.fills) {
            write_level(json, fill.price, fill.volume);
        }
        json.end_array();
    }
    json.key("fee").string(trade.fee);
    if (trade.liquidity) {
        json.key("liquidity").string(liquidity_names.at(index_of(*trade.liquidity)));
    }
}

void write_position(JsonWriter& json, const Position& position) {
    const Instrument& instrument = *position.instrument;
    json.key("id").number(static_cast<std::int64_t>(position.id.value_or(PositionId{})));
    json.key("instrument").string(instrument.symbol);
    json.key("amount").number(instrument.decimal(position.amount));
    json.key("price").string(position.average_price());
    json.key("realized").string(position.realized(), instrument.profit_decimals());
}

void write_valuation(JsonWriter& json, const Position& position, const Market& market) {
    if (const std::optional<Decimal> mark = market.mark_price()) {
        const int places = market.instrument.profit_decimals();
        json.key("mark").string(*mark).key("value").string(position.value(*mark), places);
        json.key("unrealized").string(position.unrealized(*mark), places);
    }
}

void write_instrument(JsonWriter& json, const Market& market) {
    const Instrument& instrument = market.instrument;
    json.key("symbol").string(instrument.symbol);
    json.key("tick").string(instrument.tick).key("lot").string(instrument.lot);
    json.key("currency").string(instrument.currency);
    if (!instrument.base_currency.empty()) {
        json.key("class").string("fx");
    }
    if (!instrument.ids.empty()) {
        json.key("ids").begin_object();
        for (const auto& [source, id] : instrument.ids) {
            json.key(id_source_names.at(index_of(source))).string(id);
        }
        json.end_object();
    }
    if (instrument.has_multiplier()) {
        json.key("multiplier").string(instrument.multiplier);
    }
    write_fees(json, instrument.fees);
    if (const std::optional<MarginRates>& margin = instrument.margin) {
        json.key("margin").begin_object().key("initial").string(percent_text(margin->initial));
        json.key("maintenance").string(percent_text(margin->maintenance)).end_object();
    }
    write_limits(json.key("limits").begin_object(), instrument.limits);
    json.end_object().key("state").string(name_of(market.state.phase));
    write_auction(json, market.state.auction);
    if (const std::optional<CircuitBreaker>& breaker = instrument.breaker) {
        json.key("circuit_breaker").begin_object().key("move").string(breaker->move.to_string());
        json.key("window_ms").number(breaker->window.count());
        json.key("duration_ms").number(breaker->duration.count()).end_object();
    }
}

void write_account(JsonWriter& json, const Venue& venue, AccountId id) {
    const Account& account = venue.account(id);
    const std::map<std::string, Profit> profits = profit_by_currency(venue, id);
    json.key("name").string(account.name);
    json.key("limits").begin_object();
    write_limits(json.key("open_orders").number(account.limits.open_orders), account.limits.risk);
    json.end_object()
        .key("self_trade_prevention")
        .string(self_trade_prevention_names.at(index_of(account.self_trade_prevention)));
    write_profits(json.key("realized"), profits, &Profit::realized);
    write_profits(json.key("unrealized"), profits, &Profit::unrealized);
    write_fees(json, account.fees);
    if (account.is_funded) {
        json.key("funded").boolean(true).key("liquidate").boolean(account.liquidates);
    }
    if (!account.currency.empty()) {
        json.key("currency").string(account.currency);
    }
    json.key("balances").begin_object();
    for_each_balance(venue, id, [&](std::string_view currency, const Balance& balance) {
        write_balance(json.escaped_key(currency).begin_object(), balance);
        json.end_object();
    });
    json.end_object();
}

void write_balance(JsonWriter& json, const Balance& balance) {
    // In one piece, since a funded account gets one with every order.
    ReverseText text;
    const auto put = [&](std::string_view key, const Money& sum) __attribute__((always_inline)) {
        const std::optional<Decimal> brief = sum.as_short();
        (brief ? text.number(*brief) : text.text(sum.to_string())).text(key);
    };
    text.letter('"');
    if (!balance.margin.is_zero()) {
        put(R"(","maintenance":")", balance.maintenance);
    }
    put(R"(","fees":")", balance.fees);
    put(R"(","equity":")", balance.equity);
    put(R"(","available":")", balance.available);
    put(R"(","margin":")", balance.margin);
    put(R"(","reserved":")", balance.reserved);
    put(R"("cash":")", balance.cash);
    json.raw(text.view());
    if (balance.is_called) {
        json.key("margin_call").boolean(true);
    }
}

void write_entry(JsonWriter& json, const LedgerEntry& entry) {
    json.key("id").number(entry.id).key("kind").string(entry_kind_names.at(index_of(entry.kind)));
    json.key("currency").string(entry.currency).key("amount").string(entry.amount);
    if (!entry.instrument.empty()) {
        json.key("instrument").string(entry.instrument);
        json.key("trade").number(static_cast<std::int64_t>(entry.trade));
    }
}

JsonWriter Encoder::begin(std::string_view type) {
    text_.clear();
    text_ += ReverseText().letter('"').text(type).text(R"({"type":")").view();
    return JsonWriter(text_);
}

JsonWriter Encoder::begin(const Subject& subject) {
    subject_ = subject;
    return begin(message_type_names.at(index_of(subject.type)));
}

Body Encoder::hello(std::int64_t challenge) {
    JsonWriter json = begin({MessageType::hello});
    json.key("version").string("JXTP 2.0.0").key("challenge").number(challenge);
    return body();
}

Body Encoder::beat(std::optional<std::int64_t> step) {
    JsonWriter json = begin({MessageType::beat});
    if (step) {
        json.key("step").number(*step);
    }
    return body();
}

Body Encoder::ok(std::optional<std::size_t> count) {
    JsonWriter json = begin({MessageType::ok});
    if (count) {
        json.key("count").number(static_cast<std::int64_t>(*count));
    }
    return body();
}

Body Encoder::all_cancelled(std::size_t orders) {
    begin({MessageType::ok}).key("cancelled").number(static_cast<std::int64_t>(orders));
    return body();
}

Body Encoder::reject(const Refusal& refusal, std::optional<Decimal> expected_seq) {
    JsonWriter json = begin({MessageType::reject});
    write_refusal(json, refusal);
    if (expected_seq) {
        json.key("expected").number(*expected_seq);
    }
    return body();
}

Body Encoder::quote(const Instrument& instrument, const Depth& depth) {
    JsonWriter json = begin({MessageType::quote, instrument.symbol});
    write_depth(json, instrument, depth);
    return body();
}

Body Encoder::instrument(const Market& market) {
    JsonWriter json = begin("instrument");
    // Other messages call it `instrument`, and the settings `symbol`.
    write_instrument(json.key("instrument").string(market.instrument.symbol), market);
    return {text_};
}

Body Encoder::status(const OrderReport& order) {
    JsonWriter json =
        begin({MessageType::status, order.instrument, order.mode, order.amount, order.price});
    write_order_id(json, order.client_id);
    json.key("value").string(name_of(order.status));
    write_order_terms(json, order);
    return body();
}

Body Encoder::status_with_place(const OrderReport& order, const Venue& venue, const Order* live) {
    status(order);
    JsonWriter json(text_);
    write_queue_place(json, venue, live);
    return body();
}

Body Encoder::tape(const Printed& print) {
    JsonWriter json = begin({MessageType::tape, print.instrument->symbol});
    write_print(json, print);
    return body();
}

Body Encoder::candle(std::string_view symbol, std::string_view interval, const Candle& candle) {
    JsonWriter json = begin("candle");
    write_candle(json, symbol, interval, candle);
    return {text_};
}

Body Encoder::rejected(const NewOrder& order, const Refusal& refusal) {
    JsonWriter json =
        begin({MessageType::status, order.instrument, order.mode, order.amount, order.price});
    if (order.id) {
        write_order_id(json, *order.id);
    }
    json.key("value").string(name_of(OrderStatus::rejected));
    write_refusal(json, refusal);
    json.key("instrument").string(order.instrument).key("amount").number(order.amount);
    json.key("filled").number(0).key("left").number(0);
    return body();
}

Body Encoder::trade(const TradeReport& trade, std::optional<Mode> mode) {
    JsonWriter json =
        begin({MessageType::trade, trade.instrument, mode, trade.amount, trade.price});
    write_trade(json, trade);
    return body();
}

Body Encoder::position(const Position& position) {
    JsonWriter json = begin({MessageType::position, position.instrument->symbol});
    write_position(json, position);
    return body();
}

Body Encoder::valued_position(const Position& position, const Market& market) {
    JsonWriter json = begin("position");
    write_position(json, position);
    write_valuation(json, position, market);
    return {text_};
}

Body Encoder::account(const Venue& venue, AccountId id) {
    JsonWriter json = begin("account");
    write_account(json, venue, id);
    return {text_};
}

Body Encoder::balance(std::string_view currency, const Balance& balance) {
    JsonWriter json = begin({MessageType::balance});
    write_balance(json.key("currency").string(currency), balance);
    return body();
}

Body Encoder::margin_call(std::string_view currency, const Balance& balance) {
    JsonWriter json = begin({MessageType::margin_call});
    json.key("currency").string(currency).key("equity").string(balance.equity);
    json.key("maintenance").string(balance.maintenance);
    json.key("reason").string(margin_call_text(currency, balance));
    return body();
}

Body Encoder::entry(const LedgerEntry& entry) {
    JsonWriter json = begin("ledger");
    write_entry(json, entry);
    return {text_};
}

}  // namespace jxtp
