// What is stored, as rows, and back. Both directions follow the column
// order in table_layouts.
#pragma once

#include <vector>

#include "matching/reports.hpp"
#include "matching/venue.hpp"
#include "storage/catalogue.hpp"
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

struct StepRecord {
    Expiration due;
    std::optional<CancelReason> cancels{};
    std::optional<Decimal> size{};
    std::optional<Decimal> price{};
};

// What an open order needs besides its report.
struct OpenOrderRecord {
    std::optional<Decimal> hidden;
    bool is_tethered = false;
    std::vector<StepRecord> steps{};
};

struct HouseOrderRecord {
    OrderId id;
    Decimal amount;  // negative for an ask
    Decimal price;
};

struct MarketRecord {
    std::string_view instrument;
    std::optional<Decimal> last_price{};
    bool has_ticked_up = false;
    MarketState state{};
    std::optional<Decimal> last_size{};
    std::vector<HouseOrderRecord> book{};
    std::vector<HouseOrderRecord> waiting{};
    std::vector<HousePlace> places{};
};

struct CountersRecord {
    Counters counters;
    Timestamp time;
    std::optional<Timestamp> clock;
};

void pack(RowPacker& rows, const OrderState& source);
void pack(RowPacker& rows, const Renamed& event);
void pack(RowPacker& rows, const TradeReport& trade, const OrderState& order);
void pack(RowPacker& rows, const Position& position);
void pack(RowPacker& rows, const Market& market);
void pack(RowPacker& rows, const CountersRecord& record);
void pack(RowPacker& rows, const Listing& listing);
void pack(RowPacker& rows, const Snapshot& snapshot);
void pack(RowPacker& rows, const FixSessionRecord& session);
void pack(RowPacker& rows, const SentMessage& message);

// Each reads the current row of a select_from() query, and its text holds as long as that row.
[[nodiscard]] OrderReport read_order(const Statement& row);
[[nodiscard]] OpenOrderRecord read_open_order(const Statement& row);
[[nodiscard]] TradeReport read_trade(const Statement& row, std::vector<FillReport>& fills);
[[nodiscard]] PositionRecord read_position(const Statement& row);
[[nodiscard]] MarketRecord read_market(const Statement& row);
[[nodiscard]] CountersRecord read_counters(const Statement& row);
[[nodiscard]] Listing read_listing(const Statement& row, Table table);
[[nodiscard]] Snapshot read_snapshot(const Statement& row);
[[nodiscard]] FixSessionRecord read_fix_session(const Statement& row);
[[nodiscard]] SentMessage read_sent(const Statement& row);

[[noreturn]] void refuse_as_damaged(std::string_view text, std::string_view wanted);

// `stored` is what `text` was read as, if it could be read.
auto or_damaged(const auto& stored, std::string_view text, std::string_view wanted) {
    if (!stored) {
        refuse_as_damaged(text, wanted);
    }
    return *stored;
}

}  // namespace jxtp
