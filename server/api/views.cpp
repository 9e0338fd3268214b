#include "server/api/views.hpp"

#include <fmt/core.h>

#include "matching/values/calendar.hpp"
#include "protocol/jxtp/messages.hpp"
#include "server/feeds/replay.hpp"

namespace jxtp {

void view_account_name(JsonWriter& json, const Venue& venue, std::optional<AccountId> account) {
    if (account) {
        json.key("account").string(venue.account(*account).name);
    }
}

void view_account(JsonWriter& json, const Venue& venue, AccountId account) {
    json.key("id").number(static_cast<std::int64_t>(account));
    write_account(json, venue.account(account), profit_by_currency(venue, account));
    json.key("open_orders").number(venue.account(account).open_orders);
}

void view_instrument(JsonWriter& json, Sequencer& sequencer, InstrumentId instrument) {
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
        json.key("market").begin_object().key("kind").string("replay");
        json.key("file").string(replay->settings.file.path).key("ticks").number(replay->ticks);
        json.key("start").string(iso8601(replay->start)).key("end").string(iso8601(replay->last));
        json.key("loop").boolean(replay->settings.loops).end_object();
    }
    if (const std::optional<Expiration> change = listing.hours.next_change(sequencer.now())) {
        json.key(sequencer.is_closed(instrument) ? "opens" : "closes").number(epoch_ms(*change));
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
}

void view_position(JsonWriter& json, const Venue& venue, const Position& position) {
    const Instrument& instrument = *position.instrument;
    write_position(json, position);
    if (const std::optional<Decimal> mark = venue.market(instrument.id).mark_price()) {
        json.key("unrealized").string(position.unrealized(*mark), instrument.profit_decimals());
    }
    json.key("currency").string(instrument.currency).key("account").string(position.account->name);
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

void view_clock(JsonWriter& json, const Sequencer& sequencer) {
    const Clock& clock = sequencer.clock();
    const Timestamp time = sequencer.clock_time();
    json.key("time").number(epoch_ms(time)).key("iso").string(iso8601(time));
    json.key("mode").string(clock.is_manual() ? "manual" : "real");
    json.key("speed").raw(fmt::format("{}", clock.speed()));
}

void view_snapshot(JsonWriter& json, const Snapshot& snapshot) {
    json.key("id").number(snapshot.id).key("name").string(snapshot.name);
    if (snapshot.account) {
        json.key("account").string(*snapshot.account);
    }
    json.key("time").number(epoch_ms(snapshot.time));
}

void view_rule(JsonWriter& json, const Rule& rule) {
    json.key("id").number(rule.id);
    json.raw(std::string_view(rule.definition).substr(1, rule.definition.size() - 2));
    json.key("matches").number(rule.matches).key("hits").number(rule.hits);
}

void view_session(JsonWriter& json, const Venue& venue, const SessionInfo& session) {
    json.key("id")
        .number(session.id)
        .key("protocol")
        .string(protocol_names.at(index_of(session.protocol)));
    json.key("transport").string(session.is_websocket ? "websocket" : "tcp");
    if (!session.encoding.empty()) {
        json.key("encoding").string(session.encoding);
    }
    json.key("address").string(session.address);
    view_account_name(json, venue, session.account);
    json.key("connected").number(epoch_ms(session.connected));
    json.key("messages_in").number(session.messages.at(index_of(Direction::in)));
    json.key("messages_out").number(session.messages.at(index_of(Direction::out)));
}

void view_finding(JsonWriter& json, const Venue& venue, const Finding& finding) {
    json.key("id").number(finding.id).key("kind").string(mistake_names.at(index_of(finding.kind)));
    json.key("severity").string(severity_names.at(index_of(finding.severity)));
    json.key("description").string(finding.description).key("count").number(finding.count);
    json.key("time").number(epoch_ms(finding.time)).key("session").number(finding.session);
    view_account_name(json, venue, finding.account);
    json.key("protocol").string(protocol_names.at(index_of(finding.protocol)));
    if (finding.message != 0) {
        json.key("message_id").number(finding.message).key("text").string(finding.text);
    }
}

}  // namespace jxtp
