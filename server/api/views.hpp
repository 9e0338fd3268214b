// How things look in the control API's replies and on its stream. Each writes the members of an
// object that the caller has begun.
#pragma once

#include "matching/values/json/writer.hpp"
#include "server/session/connection.hpp"

namespace jxtp {

void view_account_name(JsonWriter& json, const Venue& venue, std::optional<AccountId> account);
void view_account(JsonWriter& json, const Venue& venue, AccountId account);
void view_instrument(JsonWriter& json, Sequencer& sequencer, InstrumentId instrument);
void view_order(JsonWriter& json, const OrderReport& order);
void view_trade(JsonWriter& json, const TradeReport& trade);
void view_position(JsonWriter& json, const Venue& venue, const Position& position);
void view_book(JsonWriter& json, const Market& market, std::size_t depth);
void view_clock(JsonWriter& json, const Sequencer& sequencer);
void view_snapshot(JsonWriter& json, const Snapshot& snapshot);
void view_rule(JsonWriter& json, const Rule& rule);
void view_session(JsonWriter& json, const Venue& venue, const SessionInfo& session);
void view_finding(JsonWriter& json, const Venue& venue, const Finding& finding);

}  // namespace jxtp
