// Orders, trades, positions and counters as rows, and back. Both directions follow the column
// order in table_layouts.
#pragma once

#include <vector>

#include "matching/reports.hpp"
#include "matching/venue.hpp"
#include "storage/rows.hpp"

namespace jxtp {

struct PositionRecord {
    PositionId id;
    std::string_view account;
    std::string_view instrument;
    Decimal amount;
    Money cost;
    Money cash;
};

struct MarketRecord {
    std::string_view instrument;
    Decimal last_price;
};

struct CountersRecord {
    Counters counters;
    Timestamp time;
};

void pack(RowPacker& rows, const OrderReport& order);
void pack(RowPacker& rows, const TradeReport& trade, const Order& order);
void pack(RowPacker& rows, const Position& position);
void pack(RowPacker& rows, const MarketRecord& market);
void pack(RowPacker& rows, const CountersRecord& record);

// Each reads the current row of a select_from() query, and its text holds as long as that row.
[[nodiscard]] OrderReport read_order(const Statement& row);
[[nodiscard]] TradeReport read_trade(const Statement& row, std::vector<FillReport>& fills);
[[nodiscard]] PositionRecord read_position(const Statement& row);
[[nodiscard]] MarketRecord read_market(const Statement& row);
[[nodiscard]] CountersRecord read_counters(const Statement& row);

}  // namespace jxtp
