// Writes the journal's entries into the tables.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "storage/sent_messages.hpp"
#include "storage/table_writer.hpp"
#include "storage/used_id_table.hpp"

namespace jxtp {

// It takes entries and tables of the database's own version, since a crashed server's journal is
// replayed before the migration.
class TableFiller {
public:
    explicit TableFiller(Database& database);

    // In one transaction, which also notes `batch` as the last one that the tables hold. It may be
    // called again after StorageBusy, which comes before all else, but after no other error.
    void fill(std::string_view rows, std::int64_t batch);

private:
    void write(std::string_view rows);
    void add_row(std::size_t mark, RowUnpacker& unpacker);
    void operate(RowUnpacker& unpacker);
    void write_gathered();

    Database& database_;
    std::int64_t version_;
    std::vector<TableWriter> tables_;
    SentWriter sent_;
    UsedIdWriter used_ids_;
    Statement note_batch_;
};

}  // namespace jxtp
