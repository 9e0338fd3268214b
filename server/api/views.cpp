#include "server/api/views.hpp"

#include <fmt/core.h>

#include "matching/values/calendar.hpp"
#include "protocol/jxtp/messages.hpp"
#include "server/feeds/replay.hpp"

namespace jxtp {

void view_account(JsonWriter& json, const Sequencer& sequencer, AccountId account) {
    const Venue& venue = sequencer.venue();
    const AccountSettings& settings = sequencer.directory().account(account);
    json.key("id").number(static_cast<std::int64_t>(account));
    write_account(json, venue, account);
    json.key("open_orders").number(venue.account(account).open_orders);
    if (!settings.dialect.empty()) {
        json.key("dialect").string(settings.dialect);
    }
    if (!settings.copies.empty()) {
        json.key("copies").begin_array();
        for (const std::string& name : settings.copies) {
            json.string(name);
        }
        json.end_array();
    }
}

void view_instrument(JsonWriter& json, const Sequencer& sequencer, InstrumentId instrument) {
    const Instrument& grid = sequencer.venue().market(instrument).instrument;
    json.key("id").number(static_cast<std::int64_t>(instrument) + 1);
    write_instrument(json, sequencer.venue().market(instrument));
    const MarketState& state = sequencer.venue().market(instrument).state;
    if (const std::optional<WalkSettings> walk = sequencer.directory().walk(instrument, state)) {
        json.key("market").begin_object().key("kind").string("walk");
        json.key("price")
            .string(grid.decimal(walk->price))
            .key("range")
            .string(grid.decimal(walk->range));
        json.key("spread")
            .string(grid.decimal(walk->spread))
            .key("size")
            .string(grid.decimal(walk->size));
        json.key("levels").number(walk->levels).key("interval_ms").number(walk->interval.count());
        json.end_object();
    }
    const InstrumentSettings& listing = sequencer.directory().instrument(instrument);
    if (const std::shared_ptr<const Recording>& replay = listing.replay) {
        json.key("market").begin_object().key("kind").string(replay->kind());
        json.key("file").string(replay->settings.file.path).key("ticks").number(replay->ticks);
        json.key("start").string(iso8601(replay->start)).key("end").string(iso8601(replay->last));
        json.key("loop").boolean(replay->settings.loops).end_object();
    }
    if (const std::optional<Expiration> change = listing.hours.next_change(sequencer.now())) {
        json.key(listing.hours.is_open(sequencer.now()) ? "closes" : "opens")
            .number(epoch_ms(*change));
    }
    json.key("halted").boolean(state.is_halted()).key("held").boolean(state.is_book_held);
}

void view_order(JsonWriter& json, const OrderReport& order) {
    json.key("id").number(static_cast<std::int64_t>(order.id)).key("account").string(order.account);
    write_order_id(json, order.client_id);
    json.key("status").string(name_of(order.status));
    write_order_terms(json, order);
    json.key("held").boolean(order.is_held && order.status == OrderStatus::accepted);
    json.key("created")
        .number(epoch_ms(order.created))
        .key("updated")
        .number(epoch_ms(order.updated));
}

void view_trade(JsonWriter& json, const TradeReport& trade) {
    write_trade(json, trade);
    json.key("account").string(trade.account).key("time").number(epoch_ms(trade.time));
    if (trade.revises) {
        json.key("revises").string(trade.revises->to_string());
    }
}

void view_position(JsonWriter& json, const Venue& venue, const Position& position) {
    const Instrument& instrument = *position.instrument;
    write_position(json, position);
    write_valuation(json, position, venue.market(instrument.id));
    json.key("currency").string(instrument.currency).key("account").string(position.account->name);
}

void view_entry(JsonWriter& json, const LedgerEntry& entry) {
    write_entry(json, entry);
    json.key("account").string(entry.account).key("time").number(epoch_ms(entry.time));
}

void view_balance(JsonWriter& json, const CashAccount& cash, const Balance& balance) {
    json.key("account").string(cash.account->name).key("currency").string(cash.currency);
    write_balance(json, balance);
}

void view_book(JsonWriter& json, const Market& market, std::size_t depth) {
    Depth levels;
    levels.read(market, depth);
    write_depth(json, market.instrument, levels);
    json.key("halted")
        .boolean(market.state.is_halted())
        .key("held")
        .boolean(market.state.is_book_held);
}

void view_snapshot(JsonWriter& json, const Snapshot& snapshot) {
    json.key("id").number(snapshot.id).key("name").string(snapshot.name);
    if (snapshot.account) {
        json.key("account").string(*snapshot.account);
    }
    json.key("time").number(epoch_ms(snapshot.time));
}

}  // namespace jxtp
