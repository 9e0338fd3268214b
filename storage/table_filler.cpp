#include "storage/table_filler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "matching/values/text.hpp"
#include "storage/operations.hpp"

namespace jxtp {
namespace {

// One statement for many rows opens the table and its indexes once for all of them.
constexpr std::size_t rows_per_statement = 64;

std::string upsert(const TableLayout& layout, const auto& used, std::size_t rows) {
    const std::vector<std::string_view> columns = split(layout.columns, ',');
    std::vector<std::string_view> given;
    for (std::size_t column = 0; column < columns.size(); ++column) {
        if (used[column]) {
            given.push_back(columns[column]);
        }
    }
    const std::string row = fmt::format("({})", fmt::join(std::vector(given.size(), '?'), ","));
    // OR FAIL spares SQLite a journal for each statement; an error rolls everything back anyway.
    std::string sql = fmt::format("INSERT OR FAIL INTO {} ({}) VALUES {}", layout.name,
                                  fmt::join(given, ","), fmt::join(std::vector(rows, row), ","));
    if (layout.fixed > 0) {
        sql += fmt::format(" ON CONFLICT ({}) DO UPDATE SET", columns.front());
        for (const std::string_view column : std::span(columns).subspan(layout.fixed)) {
            sql += fmt::format(" {0} = excluded.{0},", column);
        }
        sql.pop_back();
    }
    return sql;
}

void bind(Statement& statement, int index, const RowValue& value) {
    switch (value.kind) {
        case RowValue::Kind::null: statement.bind_null(index); break;
        case RowValue::Kind::integer: statement.bind(index, value.integer); break;
        case RowValue::Kind::text: statement.bind(index, value.text); break;
    }
}

}  // namespace

TableFiller::TableFiller(Database& database)
    : database_(database), note_batch_(database, "UPDATE exchange SET batch = ?") {
    for (std::size_t table = 0; table < table_layouts.size(); ++table) {
        const TableLayout layout = layout_in(database, static_cast<Table>(table));
        targets_.push_back({layout, split(layout.columns, ',').size()});
    }
}

void TableFiller::fill(std::string_view rows, std::int64_t batch) {
    Transaction transaction(database_);
    for (Target& target : targets_) {
        target.rows.clear();  // a failed attempt may have left some
    }
    for (RowUnpacker unpacker(rows); !unpacker.rest().empty();) {
        if (const Table table = unpacker.table(); table != Table::operations) {
            add_row(table, unpacker);
        } else {
            write_all();
            run_operation(database_, unpacker);
        }
    }
    write_all();
    note_batch_.bind(1, batch);
    note_batch_.step();
    transaction.commit();
}

void TableFiller::add_row(Table table, RowUnpacker& unpacker) {
    Target& target = targets_[index_of(table)];
    const std::string_view values = unpacker.rest();
    const RowValue key = unpacker.value();
    Columns used = 1;
    for (std::size_t column = 1; column < target.column_count; ++column) {
        used |= Columns(unpacker.value().kind != RowValue::Kind::null ? 1 : 0) << column;
    }
    target.used |= used;
    target.has_integer_key = key.kind == RowValue::Kind::integer;
    target.rows.push_back({key.integer, values});
}

void TableFiller::write_all() {
    for (Target& target : targets_) {
        if (target.has_integer_key) {
            keep_last_versions(target.rows);
        }
        write(target);
        target.rows.clear();
    }
}

// An order that is accepted and then filled within one pass is written once.
void TableFiller::keep_last_versions(std::vector<Row>& rows) {
    // A later version lies further on in the bytes, so less is left after it: it sorts first.
    std::ranges::sort(rows, {},
                      [](const Row& row) { return std::pair(row.key, row.values.size()); });
    rows.erase(std::ranges::unique(rows, {}, &Row::key).begin(), rows.end());
}

void TableFiller::write(Target& target) {
    const Columns used = target.used;
    if (target.rows.empty()) {
        return;
    }
    if (!target.statements || target.statements->columns != used) {
        target.statements = {used, Statement(database_, upsert(target.layout, used, 1)),
                             Statement(database_, upsert(target.layout, used, rows_per_statement))};
    }
    Statements& statements = *target.statements;
    for (std::span<const Row> rest = target.rows; !rest.empty();) {
        const std::size_t count = rest.size() >= rows_per_statement ? rows_per_statement : 1;
        Statement& statement = count == 1 ? statements.one_row : statements.many_rows;
        int index = 0;
        for (const Row& row : rest.first(count)) {
            RowUnpacker unpacker(row.values);
            for (Columns left = used; left.any(); left >>= 1) {
                if (const RowValue value = unpacker.value(); left[0]) {
                    bind(statement, ++index, value);
                }
            }
        }
        statement.step();
        rest = rest.subspan(count);
    }
}

}  // namespace jxtp
