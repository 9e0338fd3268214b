#include "storage/schema.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "storage/records.hpp"
#include "storage/sent_messages.hpp"
#include "storage/used_id_table.hpp"

namespace jxtp {
namespace {

constexpr auto exchange_columns = std::to_array<Column>({
    {"identity", "INTEGER NOT NULL", Changes::freely, "new at each start; ties the journal to it"},
    {"opened_ns", "INTEGER NOT NULL", Changes::never, "when the simulated market began"},
    {"batch", "INTEGER NOT NULL", Changes::freely, "the last journal batch that these tables hold"},
    {"seed", "INTEGER", Changes::never, "of the simulated markets, at the first start", 2},
    {"journal_is_synced", "INTEGER", Changes::freely, "whether it last ran with --sync full", 2},
});
constexpr TableLayout exchange_layout{"exchange", exchange_columns};

constexpr std::array<const TableLayout*, table_count> layouts{
    &orders_layout,         &trades_layout,    &positions_layout,
    &markets_layout,        &counters_layout,  &added_instruments_layout,
    &added_accounts_layout, &snapshots_layout, &fix_sessions_layout,
    &fix_messages_layout,   &aliases_layout,   &fix_sent_layout,
    &used_ids_layout,       &id_seeds_layout,  &plans_layout,
    &balances_layout,       &movements_layout, &candles_layout,
    &exchange_layout};

struct TableIndex {
    std::string_view name;
    std::string_view definition;
    Versions versions{};
};

constexpr auto table_indexes = std::to_array<TableIndex>({
    {"open_orders", "orders (priority) WHERE status = 'ACCEPTED'"},
    {"orders_by_account", "orders (account)", {2}},
    {"pending_orders", "orders (id) WHERE pending IS NOT NULL", {2}},
    {"trades_by_account", "trades (account)"},
    {"aliases_of_order", "aliases (order_id, alias)", {2}},
    {"used_ids_by_bucket", "used_ids (bucket)", {2}},
    {"open_plans", "plans (id) WHERE done IS NULL", {2}},
    {"movements_by_account", "movements (account)", {2}},
    {"candles_by_time", "candles (instrument, seconds, start)", {2}},
    {"orders_by_client_id", "orders (account, client_id)", {1, 1}},
    {"aliases_by_name", "aliases (account, alias)", {1, 1}},
    {"aliases_by_order", "aliases (order_id)", {1, 1}},
});

std::string commented(const std::string& line, std::string_view comment) {
    return comment.empty() ? line + '\n' : fmt::format("{:<32} -- {}\n", line, comment);
}

// A twin has neither keys nor constraints.
std::string_view type_in_twin(const Column& column) {
    return column.declaration.starts_with("INTEGER") ? "INT" : "TEXT";
}

std::string creation_of(const TableLayout& layout, std::span<const Column> columns) {
    std::string sql = commented(fmt::format("CREATE TABLE {} (", layout.name), layout.comment);
    for (const Column& column : columns) {
        sql += commented(fmt::format("    {} {}{}", column.name, column.declaration,
                                     &column == &columns.back() ? "" : ","),
                         column.comment);
    }
    return sql + ");";
}

std::string creation_of_twin(const TableLayout& layout, std::span<const Column> columns) {
    std::string sql = fmt::format("CREATE TABLE snapshot_{} (snapshot INT", layout.name);
    for (const Column& column : columns) {
        sql += fmt::format(", {} {}", column.name, type_in_twin(column));
    }
    return sql +
           fmt::format("); CREATE INDEX {0}_by_snapshot ON snapshot_{0} (snapshot);", layout.name);
}

// SQLite keeps only a comment that stands within the definition.
std::string addition_of(const TableLayout& layout, const Column& column) {
    return fmt::format("ALTER TABLE {} ADD {} {}{};", layout.name, column.name,
                       column.comment.empty() ? "" : fmt::format("/* {} */ ", column.comment),
                       column.declaration);
}

std::string addition_to_twin(const TableLayout& layout, const Column& column) {
    return fmt::format("ALTER TABLE snapshot_{} ADD {} {};", layout.name, column.name,
                       type_in_twin(column));
}

std::string growth_of(const TableLayout& layout, std::int64_t from, std::int64_t to,
                      const auto& create, const auto& add) {
    const std::span<const Column> old = layout.columns_in(from);
    const std::span<const Column> wanted = layout.columns_in(to);
    if (wanted.empty()) {
        return {};
    }
    if (old.empty()) {
        return create(layout, wanted);
    }
    std::string sql;
    for (const Column& column : wanted.subspan(old.size())) {
        sql += add(layout, column);
    }
    return sql;
}

}  // namespace

std::span<const Column> TableLayout::columns_in(std::int64_t version) const {
    const auto is_in = [&](const Column& column) {
        return versions.include(version) && column.since <= version;
    };
    return {columns.begin(), std::ranges::find_if_not(columns, is_in)};
}

const TableLayout& layout_of(Table table) {
    return *layouts.at(index_of(table));
}

std::int64_t version_of(Database& database) {
    return database.integer("PRAGMA user_version");
}

std::string names_of(std::span<const Column> columns) {
    std::string names;
    for (const Column& column : columns) {
        names += names.empty() ? "" : ", ";
        names += column.name;
    }
    return names;
}

std::string select_from(Table table, std::int64_t version) {
    const TableLayout& layout = layout_of(table);
    const std::span<const Column> stored = layout.columns_in(version);
    std::string sql = "SELECT " + names_of(stored);
    for (const Column& column : layout.columns.subspan(stored.size())) {
        sql += fmt::format(", NULL AS {}", column.name);
    }
    return fmt::format("{} FROM {} ", sql, layout.name);
}

// Old indexes go first, so that what is new can take their pages.
void add_tables_and_columns(Database& database, std::int64_t from, std::int64_t to) {
    for (const TableIndex& index : table_indexes) {
        if (index.versions.include(from) && !index.versions.include(to)) {
            database.execute(fmt::format("DROP INDEX {}", index.name));
        }
    }
    for (const TableLayout* layout : layouts) {
        database.execute(growth_of(*layout, from, to, creation_of, addition_of));
    }
    for (const TableIndex& index : table_indexes) {
        if (!index.versions.include(from) && index.versions.include(to)) {
            database.execute(fmt::format("CREATE INDEX {} ON {}", index.name, index.definition));
        }
    }
    if (!movements_layout.versions.include(from) && movements_layout.versions.include(to)) {
        database.execute(ledger_view());
    }
    for (const Table table : snapshot_tables) {
        database.execute(growth_of(layout_of(table), from, to, creation_of_twin, addition_to_twin));
    }
}

void finish_version(Database& database, std::int64_t from, std::int64_t to) {
    for (const TableLayout* layout : layouts) {
        if (layout->versions.include(from) && !layout->versions.include(to)) {
            database.execute(fmt::format("DROP TABLE {}", layout->name));
        }
    }
    database.execute(fmt::format("PRAGMA user_version = {}", to));
}

void create_tables(Database& database, Timestamp now, std::int64_t version) {
    add_tables_and_columns(database, 0, version);
    database.execute(fmt::format(
        "INSERT INTO exchange (identity, opened_ns, batch) VALUES (0, {0}, 0);"
        "INSERT INTO counters (id, order_id, trade_id, position_id, priority, client_id, time_ns)"
        "    VALUES (1, 0, 0, 0, 0, {1}, {0});"
        "PRAGMA application_id = {2}",
        now.time_since_epoch().count(), Counters{}.client_id, application_id));
    finish_version(database, 0, version);
}

}  // namespace jxtp
