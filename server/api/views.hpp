// How the exchange's things look in the control API's replies and on its stream. Each writes the
// members of an object that the caller has begun.
#pragma once

#include "matching/values/json/writer.hpp"
#include "server/core/sequencer.hpp"

namespace jxtp {

void view_account(JsonWriter& json, const Sequencer& sequencer, AccountId account);
void view_instrument(JsonWriter& json, const Sequencer& sequencer, InstrumentId instrument);
void view_order(JsonWriter& json, const OrderReport& order);
void view_trade(JsonWriter& json, const TradeReport& trade);
void view_position(JsonWriter& json, const Venue& venue, const Position& position);
void view_entry(JsonWriter& json, const LedgerEntry& entry);
void view_balance(JsonWriter& json, const CashAccount& cash, const Balance& balance);
void view_book(JsonWriter& json, const Market& market, std::size_t depth);
void view_snapshot(JsonWriter& json, const Snapshot& snapshot);

}  // namespace jxtp
