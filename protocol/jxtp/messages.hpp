// The server's messages, without their envelope.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "matching/auction.hpp"
#include "matching/commands.hpp"
#include "matching/events.hpp"
#include "matching/portfolio.hpp"
#include "matching/reports.hpp"
#include "matching/values/json/writer.hpp"
#include "protocol/subject.hpp"

namespace jxtp {

// A JSON object that is still open. It is encoded once, and each session that sends it adds its
// own `for`, `time` and `seq`.
struct Body {
    std::string_view text;
    const Subject* subject = nullptr;  // absent: no rule can match it
};

struct Depth {
    std::vector<DepthLevel> bids;
    std::vector<DepthLevel> asks;
    Phase state = Phase::open;
    std::optional<Auction> auction{};
    std::optional<Uncrossing> indicative{};

    void read(const Market& market, std::size_t levels) {
        market.book.depth(Side::buy, levels, bids);
        market.book.depth(Side::sell, levels, asks);
        state = market.state.phase;
        auction = market.state.auction;
        indicative = uncrossing_of(market);
    }

    friend bool operator==(const Depth&, const Depth&) = default;
};

// The members that the control API writes in the same way.
void write_order_id(JsonWriter& json, ClientId id);
void write_depth(JsonWriter& json, const Instrument& instrument, const Depth& depth);
void write_print(JsonWriter& json, const Printed& print);
void write_candle(JsonWriter& json, std::string_view symbol, std::string_view interval,
                  const Candle& candle);

// Nothing unless the order, which may be null, is in the book.
void write_queue_place(JsonWriter& json, const Venue& venue, const Order* order);
void write_order_terms(JsonWriter& json, const OrderReport& order);
void write_trade(JsonWriter& json, const TradeReport& trade);
void write_position(JsonWriter& json, const Position& position);
void write_instrument(JsonWriter& json, const Market& market);
void write_valuation(JsonWriter& json, const Position& position, const Market& market);
void write_account(JsonWriter& json, const Venue& venue, AccountId id);
void write_balance(JsonWriter& json, const Balance& balance);
void write_entry(JsonWriter& json, const LedgerEntry& entry);

// Each body holds until the encoder's next call.
class Encoder {
public:
    Body hello(std::int64_t challenge);
    Body beat(std::optional<std::int64_t> step = std::nullopt);
    Body ok(std::optional<std::size_t> count = std::nullopt);
    Body all_cancelled(std::size_t orders);
    Body reject(const Refusal& refusal, std::optional<Decimal> expected_seq = std::nullopt);

    Body quote(const Instrument& instrument, const Depth& depth);
    Body instrument(const Market& market);
    Body tape(const Printed& print);
    Body candle(std::string_view symbol, std::string_view interval, const Candle& candle);

    Body status(const OrderReport& order);
    Body status_with_place(const OrderReport& order, const Venue& venue, const Order* live);
    Body rejected(const NewOrder& order, const Refusal& refusal);
    Body trade(const TradeReport& trade, std::optional<Mode> mode = std::nullopt);
    Body position(const Position& position);
    Body valued_position(const Position& position, const Market& market);
    Body account(const Venue& venue, AccountId id);
    Body balance(std::string_view currency, const Balance& balance);
    Body margin_call(std::string_view currency, const Balance& balance);
    Body entry(const LedgerEntry& entry);

private:
    JsonWriter begin(std::string_view type);
    JsonWriter begin(const Subject& subject);
    Body body() { return {text_, &subject_}; }

    std::string text_;
    Subject subject_;
};

}  // namespace jxtp
