// What is stored, as rows, and back. Each table's columns are listed once, in one of the
// …_records.cpp files.
#pragma once

#include <vector>

#include "matching/plan.hpp"
#include "matching/reports.hpp"
#include "matching/venue.hpp"
#include "storage/catalogue.hpp"
#include "storage/holdings.hpp"
#include "storage/rows.hpp"

namespace jxtp {

struct OrderRecord : OrderReport {
    std::optional<Decimal> hidden{};
    bool is_tethered = false;
    std::string_view script{};
    std::string_view extras{};
};

struct StepRecord {
    Expiration due;
    std::optional<CancelReason> cancels{};
    std::optional<Decimal> size{};
    std::optional<Decimal> price{};
};

struct AliasRecord {
    std::string_view account;
    std::string_view alias;
    OrderId order{};
    std::int64_t place = 0;
};

struct TradeRecord : TradeReport {
    std::vector<FillReport> legs{};  // what `fills` shows, once it has been read
    std::vector<Money> fees_of_legs{};
};

struct HouseOrderRecord {
    OrderId id;
    Decimal amount;  // negative for an ask
    Decimal price;
};

// Its waiting house orders are in `waiting`.
struct MarketRecord : MarketFacts {
    std::string_view instrument;
    std::string_view grid{};
    std::vector<HouseOrderRecord> book{};
    std::vector<HouseOrderRecord> waiting{};
    std::vector<HousePlace> places{};
};

struct CandleRecord : Candle {
    std::string_view instrument;
    std::int64_t seconds = 0;
};

struct PlanRecord : Plan {
    std::string_view account;
    bool is_done = false;
};

struct CountersRecord {
    Counters counters;
    Timestamp time;
    std::optional<Timestamp> clock;
};

struct IdSeedRecord {
    std::string_view account;
    std::uint64_t seed = 0;
};

extern const TableLayout orders_layout;
extern const TableLayout aliases_layout;
extern const TableLayout trades_layout;
extern const TableLayout plans_layout;
extern const TableLayout positions_layout;
extern const TableLayout balances_layout;
extern const TableLayout movements_layout;
extern const TableLayout markets_layout;
extern const TableLayout candles_layout;
extern const TableLayout counters_layout;
extern const TableLayout added_instruments_layout;
extern const TableLayout added_accounts_layout;
extern const TableLayout snapshots_layout;
extern const TableLayout fix_sessions_layout;
extern const TableLayout id_seeds_layout;

// The SQL that makes it.
[[nodiscard]] std::string ledger_view();

// With Changes::never the order is new, and its row whole.
void pack(RowPacker& rows, const OrderState& order, Changes least);
void pack(RowPacker& rows, const AliasRecord& alias);
void pack(RowPacker& rows, const TradeRecord& trade);
void pack(RowPacker& rows, const PlanRecord& plan);
void pack(RowPacker& rows, const Position& position);
void pack(RowPacker& rows, const SavedCash& cash);
void pack(RowPacker& rows, const Movement& movement);
void pack(RowPacker& rows, const Market& market);
void pack(RowPacker& rows, const CandleRecord& candle);
void pack(RowPacker& rows, const CountersRecord& record);
void pack(RowPacker& rows, const Listing& listing);
void pack(RowPacker& rows, const Snapshot& snapshot);
void pack(RowPacker& rows, const FixSessionRecord& session);
void pack(RowPacker& rows, const IdSeedRecord& seed);

// Each reads the current row of a select_from() query, and its text holds as long as that row.
[[nodiscard]] OrderRecord read_order(const Statement& row);
[[nodiscard]] AliasRecord read_alias(const Statement& row);
[[nodiscard]] TradeRecord read_trade(const Statement& row);
[[nodiscard]] PlanRecord read_plan(const Statement& row);
[[nodiscard]] PositionRecord read_position(const Statement& row);
[[nodiscard]] BalanceRecord read_balance(const Statement& row);
[[nodiscard]] Movement read_movement(const Statement& row);
[[nodiscard]] MarketRecord read_market(const Statement& row);
[[nodiscard]] CandleRecord read_candle(const Statement& row);
[[nodiscard]] CountersRecord read_counters(const Statement& row);
[[nodiscard]] Listing read_listing(const Statement& row, Table table);
[[nodiscard]] Snapshot read_snapshot(const Statement& row);
[[nodiscard]] FixSessionRecord read_fix_session(const Statement& row);
[[nodiscard]] IdSeedRecord read_id_seed(const Statement& row);

[[nodiscard]] std::vector<StepRecord> steps_of(const OrderRecord& order);

}  // namespace jxtp
