// Gathers one table's packed rows, and writes each key once.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "storage/rows.hpp"

namespace jxtp {

class TableWriter {
public:
    TableWriter(Database& database, const TableLayout& layout, std::int64_t version);

    // Takes the row that comes next. Its bytes must last until write().
    void add(RowUnpacker& unpacker, bool is_change);

    void write();

private:
    struct Row {
        std::int64_t key;
        std::string_view bytes;  // and all the entries after them
        bool is_change;
    };

    struct Inserts {
        Statement one_row;
        Statement many_rows;
    };

    bool merge(std::span<const Row> versions, std::span<RowValue> values);
    void insert(std::size_t rows);
    void update(std::size_t row);
    void bind(Statement& statement, int index, std::size_t slot);
    [[nodiscard]] std::string insert_sql(std::size_t rows) const;
    [[nodiscard]] std::string update_sql(std::span<const RowValue> values) const;

    Database& database_;
    std::string_view name_;
    std::span<const Column> columns_;
    std::int64_t version_;
    bool merges_rows_;
    std::vector<Row> rows_;

    // The rows of one statement, side by side, and the text made of their decimals.
    std::vector<RowValue> values_;
    std::vector<std::string> texts_;

    // An insert leaves out the columns that have only ever been null, as most of an order's are.
    std::vector<std::uint8_t> is_used_;
    std::optional<Inserts> inserts_;
    std::map<std::string, Statement> updates_;  // by the columns that they set
    std::string set_columns_;
};

}  // namespace jxtp
