#include "storage/table_filler.hpp"

#include "storage/operations.hpp"

namespace jxtp {

TableFiller::TableFiller(Database& database)
    : database_(database),
      version_(version_of(database)),
      sent_(database),
      used_ids_(database),
      note_batch_(database, "UPDATE exchange SET batch = ?") {
    tables_.reserve(table_count);
    for (std::size_t table = 0; table < table_count; ++table) {
        tables_.emplace_back(database, layout_of(static_cast<Table>(table)), version_);
    }
}

void TableFiller::fill(std::string_view rows, std::int64_t batch) {
    Transaction transaction(database_);
    write(rows);
    note_batch_.bind(1, batch);
    note_batch_.step();
    transaction.commit();
}

void TableFiller::write(std::string_view rows) {
    for (RowUnpacker unpacker(rows, version_); !unpacker.rest().empty();) {
        switch (const std::size_t mark = unpacker.entry()) {
            case entry_mark::sent_message: sent_.add(unpack_sent(unpacker)); break;
            case entry_mark::used_id: used_ids_.add(unpack_used_id(unpacker)); break;
            case entry_mark::operation: operate(unpacker); break;
            default: add_row(mark, unpacker);
        }
    }
    write_gathered();
}

void TableFiller::add_row(std::size_t mark, RowUnpacker& unpacker) {
    const std::size_t table = mark % entry_mark::changed_row;
    if (table >= tables_.size()) {
        RowUnpacker::fail();
    }
    tables_[table].add(unpacker, mark >= entry_mark::changed_row);
}

void TableFiller::operate(RowUnpacker& unpacker) {
    const Operation operation = unpack_operation(unpacker);
    if (operation.kind == Operation::Kind::forget_sent && version_ > 1) {
        sent_.forget_from(operation.id);
        return;
    }
    write_gathered();
    run_operation(database_, operation, version_);
    if (operation.kind == Operation::Kind::forget && !operation.account && version_ > 1) {
        used_ids_.clear();
    }
}

void TableFiller::write_gathered() {
    for (TableWriter& table : tables_) {
        table.write();
    }
    sent_.write();
    used_ids_.write();
}

}  // namespace jxtp
