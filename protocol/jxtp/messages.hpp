// The server's messages, without their envelope.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "matching/book.hpp"
#include "matching/commands.hpp"
#include "matching/portfolio.hpp"
#include "matching/reports.hpp"
#include "protocol/json/writer.hpp"

namespace jxtp {

// A JSON object that is still open. It is encoded once, and each session that sends it adds its
// own `for`, `time` and `seq`.
struct Body {
    std::string_view text;
};

struct Depth {
    std::vector<DepthLevel> bids;
    std::vector<DepthLevel> asks;

    void read(const Book& book, std::size_t levels) {
        book.depth(Side::buy, levels, bids);
        book.depth(Side::sell, levels, asks);
    }

    friend bool operator==(const Depth&, const Depth&) = default;
};

// Each body holds until the encoder's next call.
class Encoder {
public:
    Body hello(std::int64_t challenge);
    Body beat();
    Body ok(std::optional<std::size_t> count = std::nullopt);
    Body reject(const Refusal& refusal, std::optional<Decimal> expected_seq = std::nullopt);

    Body quote(const Instrument& instrument, const Depth& depth);
    Body instrument(const Instrument& instrument);

    Body status(const OrderReport& order);
    Body rejected(const NewOrder& order, const Refusal& refusal);
    Body trade(const TradeReport& trade);
    Body position(const Position& position);
    Body account(const Account& account, const std::map<std::string, Profit>& profits);

private:
    JsonWriter begin(std::string_view type);

    std::string text_;
    std::string money_;
};

}  // namespace jxtp
