#include "storage/table_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace jxtp {
namespace {

// One statement for many rows opens the table and its indexes once for all of them.
constexpr std::size_t rows_per_statement = 64;

bool can_change(const Column& column) {
    return column.changes != Changes::never;
}

}  // namespace

TableWriter::TableWriter(Database& database, const TableLayout& layout, std::int64_t version)
    : database_(database),
      name_(layout.name),
      columns_(layout.columns_in(version)),
      version_(version),
      merges_rows_(std::ranges::any_of(columns_, can_change) &&
                   columns_.front().declaration == "INTEGER PRIMARY KEY"),
      is_used_(columns_.size()) {}

void TableWriter::add(RowUnpacker& unpacker, bool is_change) {
    if (columns_.empty() || (is_change && !merges_rows_)) {
        RowUnpacker::fail();
    }
    Row row{0, unpacker.rest(), is_change};
    RowValue value;
    unpacker.for_each_column(columns_.size(), [&](std::size_t column) {
        unpacker.take_value(value);
        row.key = column == 0 ? value.integer : row.key;
    });
    rows_.push_back(row);
}

// An order that is accepted and then filled within one pass is written once.
void TableWriter::write() {
    if (rows_.empty()) {
        return;
    }
    values_.resize(rows_per_statement * columns_.size());
    texts_.resize(values_.size());
    if (merges_rows_) {
        // A later version lies further on in the bytes, so less is left after it.
        std::ranges::sort(
            rows_, {}, [](const Row& row) { return std::pair(row.key, -std::ssize(row.bytes)); });
    }
    std::size_t whole_rows = 0;
    for (std::span<const Row> rest = rows_; !rest.empty();) {
        std::size_t count = 1;
        while (merges_rows_ && count < rest.size() && rest[count].key == rest.front().key) {
            ++count;
        }
        if (!merge(rest.first(count),
                   std::span(values_).subspan(whole_rows * columns_.size(), columns_.size()))) {
            update(whole_rows);
        } else if (++whole_rows == rows_per_statement) {
            insert(std::exchange(whole_rows, 0));
        }
        rest = rest.subspan(count);
    }
    insert(whole_rows);
    rows_.clear();
}

// Returns whether they make a whole row.
bool TableWriter::merge(std::span<const Row> versions, std::span<RowValue> values) {
    bool is_whole = false;
    for (const Row& row : versions) {
        if (!row.is_change || &row == &versions.front()) {
            is_whole = !row.is_change;
            for (RowValue& value : values) {
                value.kind = RowValue::Kind::absent;
            }
        }
        RowUnpacker unpacker(row.bytes, version_);
        unpacker.for_each_column(columns_.size(), [&](std::size_t column) {
            unpacker.take_value(values[column]);
            if (is_used_[column] == 0 && values[column].kind != RowValue::Kind::null) {
                is_used_[column] = 1;
                inserts_.reset();
            }
        });
    }
    return is_whole;
}

void TableWriter::insert(std::size_t rows) {
    if (!inserts_) {
        inserts_ = {Statement(database_, insert_sql(1)),
                    Statement(database_, insert_sql(rows_per_statement))};
    }
    const bool is_full = rows == rows_per_statement;
    Statement& statement = is_full ? inserts_->many_rows : inserts_->one_row;
    int index = 0;
    for (std::size_t row = 0; row < rows; ++row) {
        for (std::size_t column = 0; column < columns_.size(); ++column) {
            if (is_used_[column] != 0) {
                bind(statement, ++index, (row * columns_.size()) + column);
            }
        }
        if (!is_full || row + 1 == rows) {
            statement.step();
            index = 0;
        }
    }
}

void TableWriter::update(std::size_t row) {
    const std::size_t first = row * columns_.size();
    const auto values = std::span<const RowValue>(values_).subspan(first, columns_.size());
    set_columns_.resize(values.size());
    std::ranges::transform(values, set_columns_.begin(), [](const RowValue& value) {
        return value.kind == RowValue::Kind::absent ? '-' : '+';
    });
    auto known = updates_.find(set_columns_);
    if (known == updates_.end()) {
        known = updates_.try_emplace(set_columns_, database_, update_sql(values)).first;
    }
    for (std::size_t column = 0; column < values.size(); ++column) {
        if (values[column].kind != RowValue::Kind::absent) {
            bind(known->second, static_cast<int>(column) + 1, first + column);
        }
    }
    known->second.step();
}

void TableWriter::bind(Statement& statement, int index, std::size_t slot) {
    const RowValue& value = values_[slot];
    switch (value.kind) {
        case RowValue::Kind::absent:
        case RowValue::Kind::null: statement.bind_null(index); break;
        case RowValue::Kind::integer: statement.bind(index, value.integer); break;
        case RowValue::Kind::text: statement.bind(index, value.text); break;
        case RowValue::Kind::decimal:
        case RowValue::Kind::wide_decimal:
        case RowValue::Kind::legs:
            texts_[slot].clear();
            value.append_to(texts_[slot]);
            statement.bind(index, texts_[slot]);
            break;
    }
}

std::string TableWriter::insert_sql(std::size_t rows) const {
    std::vector<std::string_view> given;
    std::vector<std::string> changes;
    for (std::size_t index = 0; index < columns_.size(); ++index) {
        const Column& column = columns_[index];
        if (is_used_[index] != 0) {
            given.push_back(column.name);
        }
        if (can_change(column)) {
            changes.push_back(fmt::format("{0} = excluded.{0}", column.name));
        }
    }
    const std::string row = fmt::format("({})", fmt::join(std::vector(given.size(), '?'), ","));
    // OR FAIL spares SQLite a journal for each statement; an error rolls everything back anyway.
    std::string sql = fmt::format("INSERT OR FAIL INTO {} ({}) VALUES {}", name_,
                                  fmt::join(given, ","), fmt::join(std::vector(rows, row), ","));
    if (!changes.empty()) {
        sql += fmt::format(" ON CONFLICT ({}) DO UPDATE SET {}", columns_.front().name,
                           fmt::join(changes, ","));
    }
    return sql;
}

std::string TableWriter::update_sql(std::span<const RowValue> values) const {
    std::vector<std::string> changes;
    for (std::size_t column = 1; column < values.size(); ++column) {
        if (values[column].kind != RowValue::Kind::absent) {
            changes.push_back(fmt::format("{} = ?{}", columns_[column].name, column + 1));
        }
    }
    return fmt::format("UPDATE OR FAIL {} SET {} WHERE {} = ?1", name_, fmt::join(changes, ","),
                       columns_.front().name);
}

}  // namespace jxtp
