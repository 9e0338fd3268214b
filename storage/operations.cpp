#include "storage/operations.hpp"

#include <fmt/core.h>

#include <string>
#include <vector>

#include "storage/catalogue.hpp"

namespace jxtp {
namespace {

// ?1 stands for the account. Live aliases have no index by account, but their orders do.
std::string_view scope_of(const Operation& operation, Table table) {
    if (!operation.account) {
        return "true";
    }
    return table == Table::aliases && operation.kind != Operation::Kind::load
               ? "order_id IN (SELECT id FROM orders WHERE account = ?1)"
               : "account = ?1";
}

std::vector<std::string> statements_for(const Operation& operation, std::int64_t version) {
    std::vector<std::string> statements;
    const auto add = [&](Table table, std::string_view sql) {
        const TableLayout& layout = layout_of(table);
        statements.push_back(fmt::format(fmt::runtime(sql), layout.name,
                                         names_of(layout.columns_in(version)), operation.id,
                                         scope_of(operation, table)));
    };
    for (const Table table : snapshot_tables) {
        const bool is_for_all = table == Table::markets || table == Table::candles;
        if (!layout_of(table).versions.include(version) || (is_for_all && operation.account)) {
            continue;
        }
        // Positions and markets are few, so the engine restores them row by row.
        const bool is_history = table != Table::positions && table != Table::markets;
        if (operation.kind == Operation::Kind::forget && is_history) {
            // Without a WHERE, SQLite frees whole pages instead of visiting each row.
            add(table, operation.account ? "DELETE FROM {0} WHERE {3}" : "DELETE FROM {0}");
        } else if (operation.kind == Operation::Kind::load && is_history) {
            add(table,
                "INSERT INTO {0} ({1}) SELECT {1} FROM snapshot_{0} "
                "WHERE snapshot = {2} AND {3}");
        } else if (operation.kind == Operation::Kind::drop) {
            add(table, "DELETE FROM snapshot_{0} WHERE snapshot = {2}");
        } else if (operation.kind == Operation::Kind::save) {
            add(table,
                "INSERT INTO snapshot_{0} (snapshot, {1}) SELECT {2}, {1} FROM {0} WHERE {3}");
        }
    }
    if (operation.kind == Operation::Kind::drop) {
        add(Table::snapshots, "DELETE FROM {0} WHERE id = {2}");
    }
    if (operation.kind == Operation::Kind::forget_sent) {
        add(Table::fix_messages, fmt::format("DELETE FROM {{0}} WHERE id >= {{2}} AND id < {}",
                                             key_of(session_of(operation.id) + 1, 0)));
    }
    return statements;
}

}  // namespace

void pack(RowPacker& rows, const Operation& operation) {
    rows.mark(entry_mark::operation).integer(static_cast<std::int64_t>(operation.kind));
    rows.integer(operation.id);
    operation.account ? rows.text(*operation.account) : rows.null();
}

Operation unpack_operation(RowUnpacker& unpacker) {
    Operation operation{static_cast<Operation::Kind>(unpacker.value().integer),
                        unpacker.value().integer};
    if (const RowValue account = unpacker.value(); account.kind == RowValue::Kind::text) {
        operation.account = account.text;
    }
    return operation;
}

void run_operation(Database& database, const Operation& operation, std::int64_t version) {
    for (const std::string& sql : statements_for(operation, version)) {
        Statement statement(database, sql);
        if (operation.account) {
            statement.bind(1, *operation.account);
        }
        statement.step();
    }
}

}  // namespace jxtp
