#include "storage/operations.hpp"

#include <fmt/core.h>

#include <string>
#include <vector>

#include "storage/catalogue.hpp"

namespace jxtp {
namespace {

// ?1 stands for the account.
std::vector<std::string> statements_for(Database& database, const Operation& operation) {
    const std::string_view scope = operation.account ? "account = ?1" : "true";
    std::vector<std::string> statements;
    const auto add = [&](Table table, std::string_view sql) {
        const TableLayout layout = layout_in(database, table);
        statements.push_back(
            fmt::format(fmt::runtime(sql), layout.name, layout.columns, operation.id, scope));
    };
    for (const Table table : snapshot_tables) {
        // Positions and markets are few, so the engine restores them row by row.
        const bool is_history =
            table == Table::orders || table == Table::trades || table == Table::aliases;
        if (operation.kind == Operation::Kind::forget && is_history) {
            // Without a WHERE, SQLite frees whole pages instead of visiting each row.
            add(table, operation.account ? "DELETE FROM {0} WHERE {3}" : "DELETE FROM {0}");
        } else if (operation.kind == Operation::Kind::load && is_history) {
            add(table,
                "INSERT INTO {0} ({1}) SELECT {1} FROM snapshot_{0} "
                "WHERE snapshot = {2} AND {3}");
        } else if (operation.kind == Operation::Kind::drop) {
            add(table, "DELETE FROM snapshot_{0} WHERE snapshot = {2}");
        } else if (operation.kind == Operation::Kind::save &&
                   (table != Table::markets || !operation.account)) {
            add(table,
                "INSERT INTO snapshot_{0} (snapshot, {1}) SELECT {2}, {1} FROM {0} WHERE {3}");
        }
    }
    if (operation.kind == Operation::Kind::drop) {
        add(Table::snapshots, "DELETE FROM {0} WHERE id = {2}");
    }
    if (operation.kind == Operation::Kind::forget_sent) {
        add(Table::fix_messages,
            fmt::format("DELETE FROM {{0}} WHERE id >= {{2}} AND id < {}",
                        (operation.id / keys_per_session + 1) * keys_per_session));
    }
    return statements;
}

}  // namespace

void pack(RowPacker& rows, const Operation& operation) {
    rows.row(Table::operations).integer(static_cast<std::int64_t>(operation.kind));
    rows.integer(operation.id);
    operation.account ? rows.text(*operation.account) : rows.null();
}

void run_operation(Database& database, RowUnpacker& row) {
    Operation operation{static_cast<Operation::Kind>(row.value().integer), row.value().integer};
    if (const RowValue account = row.value(); account.kind == RowValue::Kind::text) {
        operation.account = account.text;
    }
    for (const std::string& sql : statements_for(database, operation)) {
        Statement statement(database, sql);
        if (operation.account) {
            statement.bind(1, *operation.account);
        }
        statement.step();
    }
}

}  // namespace jxtp
