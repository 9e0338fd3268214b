// The tables, and the version that names their shape.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "matching/values/types.hpp"
#include "storage/sqlite.hpp"

namespace jxtp {

constexpr std::int64_t application_id = 0x4A585450;  // "JXTP"

// A version covers the rows in the journal too.
constexpr std::int64_t schema_version = 2;

// The SQL that takes each released schema to the next, from version 1 on.
extern const std::array<std::string_view, schema_version - 1> migrations;

// The numbers are stored in the journal.
enum class Table : std::uint8_t {
    orders,
    trades,
    positions,
    markets,
    counters,
    added_instruments,
    added_accounts,
    snapshots,
    fix_sessions,
    fix_messages,
    aliases,
    operations,  // in the journal alone; see operations.hpp
};

struct TableLayout {
    std::string_view name;
    std::string_view columns;  // in the order of a row's values; the first is the key
    std::size_t fixed;         // how many of the first columns never change; 0 if none changes
    std::string_view new_in_version_2{};  // the first of the last columns, which version 1 lacks
};

constexpr std::array<TableLayout, 11> table_layouts{{
    {"orders",
     "id, account, client_id, client_id_is_number, instrument, mode, expiration, created_ns, "
     "price, amount, filled, filled_value, status, reason, code, held, script, priority, "
     "updated_ns, fix_session, alias, echo, stop_price, display_amount, min_amount, post_only, "
     "waiting, hidden, cancel_on_disconnect",
     8},
    {"trades",
     "id, account, order_id, client_id, client_id_is_number, instrument, amount, price, fills, "
     "time_ns",
     0},
    {"positions", "id, account, instrument, amount, price, realized, cost, cash", 3},
    {"markets",
     "instrument, last_price, ticked_up, halted, held, walk_began, walk_price, book, last_size, "
     "waiting, places",
     1, "last_size"},
    {"counters", "id, order_id, trade_id, position_id, priority, client_id, time_ns, clock_ns", 1},
    {"added_instruments", "symbol, definition, automatic", 1},
    {"added_accounts", "name, definition", 1},
    {"snapshots", "id, name, account, time_ns", 0},
    {"fix_sessions",
     "id, begin_string, our_id, their_id, application, next_in, next_out, executions, began_ns, "
     "sub_ids",
     4, "sub_ids"},
    {"fix_messages", "id, type, time, fields", 0},
    {"aliases", "account, alias, order_id, place", 0},
}};

// Each has a twin called snapshot_<name>, with one more column: `snapshot`.
constexpr std::array<Table, 5> snapshot_tables{Table::orders, Table::trades, Table::aliases,
                                               Table::positions, Table::markets};

// As the database's own version has it. A crashed server's journal is replayed before the
// migration.
[[nodiscard]] TableLayout layout_in(Database& database, Table table);

// "SELECT <all columns> FROM <table> ".
[[nodiscard]] std::string select_from(Table table);

void create_tables(Database& database, Timestamp now);

}  // namespace jxtp
