// The tables, and the version that names their shape. All their SQL follows from their columns.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "matching/values/types.hpp"
#include "storage/sqlite.hpp"

namespace jxtp {

constexpr std::int64_t application_id = 0x4A585450;  // "JXTP"

// A version covers the entries in the journal too.
constexpr std::int64_t schema_version = 2;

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
    fix_sent,
    used_ids,
    id_seeds,
    plans,
    balances,
    movements,
    candles,
    exchange,
};

constexpr std::size_t table_count = index_of(Table::exchange) + 1;

// Each has a twin called snapshot_<name>, with one more column: `snapshot`. Aliases come first,
// since an account's are found through its orders.
constexpr std::array<Table, 9> snapshot_tables{Table::aliases,  Table::orders,    Table::trades,
                                               Table::plans,    Table::positions, Table::markets,
                                               Table::balances, Table::movements, Table::candles};

// When a column of a stored row can take another value.
enum class Changes : std::uint8_t {
    never,
    with_terms,  // when its order is replaced, renamed or restated
    freely,
};

// The first of a table's is its key. A new one goes last, and must allow null.
struct Column {
    std::string_view name;
    std::string_view declaration;
    Changes changes = Changes::never;
    std::string_view comment{};  // shows in `.schema`
    std::int64_t since = 1;      // the version that added it

    [[nodiscard]] constexpr bool allows_null() const {
        return !declaration.ends_with("NOT NULL") && !declaration.ends_with("PRIMARY KEY");
    }
};

// The versions that have a table or an index.
struct Versions {
    std::int64_t first = 1;
    std::int64_t last = INT64_MAX;

    [[nodiscard]] bool include(std::int64_t version) const {
        return first <= version && version <= last;
    }
};

struct TableLayout {
    std::string_view name;
    std::span<const Column> columns;
    std::string_view comment{};
    Versions versions{};

    // None if that version lacks the table.
    [[nodiscard]] std::span<const Column> columns_in(std::int64_t version) const;
};

[[nodiscard]] const TableLayout& layout_of(Table table);
[[nodiscard]] std::int64_t version_of(Database& database);

// "a, b, c".
[[nodiscard]] std::string names_of(std::span<const Column> columns);

// "SELECT <today's columns> FROM <table> ", with null for those that the version lacks.
[[nodiscard]] std::string select_from(Table table, std::int64_t version = schema_version);

// Between these two, a migration moves its data. From version 0 they make a new database.
void add_tables_and_columns(Database& database, std::int64_t from, std::int64_t to);
void finish_version(Database& database, std::int64_t from, std::int64_t to);

void create_tables(Database& database, Timestamp now, std::int64_t version = schema_version);

}  // namespace jxtp
