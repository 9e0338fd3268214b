// Writes packed rows into the tables.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "storage/rows.hpp"

namespace jxtp {

class TableFiller {
public:
    explicit TableFiller(Database& database);

    // In one transaction, which also notes `batch` as the last one that the tables hold.
    void fill(std::string_view rows, std::int64_t batch);

private:
    struct Row {
        std::int64_t key;
        std::string_view values;  // and all the rows after them
    };

    // A statement leaves out the columns that have only ever been null, as most of an order's are.
    using Columns = std::bitset<32>;

    struct Statements {
        Columns columns;
        Statement one_row;
        Statement many_rows;
    };

    struct Target {
        TableLayout layout;
        std::size_t column_count;
        Columns used{};
        std::optional<Statements> statements{};
        std::vector<Row> rows{};
        bool has_integer_key = false;
    };

    void add_row(Table table, RowUnpacker& unpacker);
    void write_all();
    static void keep_last_versions(std::vector<Row>& rows);
    void write(Target& target);

    Database& database_;
    std::vector<Target> targets_;
    Statement note_batch_;
};

}  // namespace jxtp
