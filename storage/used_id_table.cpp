#include "storage/used_id_table.hpp"

namespace jxtp {
namespace {

constexpr auto used_ids_columns = std::to_array<Column>({
    {"bucket", "INTEGER", Changes::never, "the top byte of the hashes; null: not sorted yet"},
    {"entries", "BLOB NOT NULL", Changes::never, "4 bytes of orders.id and 4 of a hash, for each"},
});

}  // namespace

const TableLayout used_ids_layout{
    "used_ids", used_ids_columns, "finds an order by its client_id or an alias", {2}};

void pack(RowPacker& rows, UsedId id) {
    rows.mark(entry_mark::used_id).integer(std::bit_cast<std::int64_t>(id));
}

UsedId unpack_used_id(RowUnpacker& unpacker) {
    return std::bit_cast<UsedId>(unpacker.value().integer);
}

std::vector<UsedId> read_used_ids(Database& database, std::optional<std::size_t> bucket) {
    std::vector<UsedId> ids;
    Statement rows(database, "SELECT entries FROM used_ids WHERE bucket IS ?");
    if (bucket) {
        rows.bind(1, static_cast<std::int64_t>(*bucket));
    }
    while (rows.step()) {
        const std::string_view entries = rows.text(0);
        const std::size_t count = entries.size() / sizeof(UsedId);
        ids.resize(ids.size() + count);
        entries.copy(reinterpret_cast<char*>(std::span(ids).last(count).data()),
                     count * sizeof(UsedId));
    }
    return ids;
}

bool has_sealed_ids(Database& database) {
    return Statement(database, "SELECT 1 FROM used_ids WHERE bucket >= 0 LIMIT 1").step();
}

void UsedIdWriter::add(UsedId id) {
    added_.push_back(id);
    if (added_.size() == max_unsealed_ids) {
        write();
    }
}

void UsedIdWriter::write() {
    if (added_.empty()) {
        return;
    }
    tail_size_ =
        added_.size() + (tail_size_ ? *tail_size_ : read_used_ids(database_, std::nullopt).size());
    if (tail_size_ < max_unsealed_ids) {
        insert(std::nullopt, added_);
    } else {
        seal();
    }
    added_.clear();
}

void UsedIdWriter::clear() {
    database_.execute("DELETE FROM used_ids");
    tail_size_ = 0;
}

void UsedIdWriter::seal() {
    std::vector<UsedId> tail = read_used_ids(database_, std::nullopt);
    tail.insert(tail.end(), added_.begin(), added_.end());
    database_.execute("DELETE FROM used_ids WHERE bucket IS NULL");
    tail_size_ = 0;
    std::vector<std::vector<UsedId>> buckets(id_buckets);
    for (const UsedId id : tail) {
        buckets[id.bucket()].push_back(id);
    }
    for (std::size_t bucket = 0; bucket < id_buckets; ++bucket) {
        if (!buckets[bucket].empty()) {
            insert(bucket, buckets[bucket]);
        }
    }
}

void UsedIdWriter::insert(std::optional<std::size_t> bucket, const std::vector<UsedId>& ids) {
    Statement& row =
        insert_ ? *insert_ : insert_.emplace(database_, "INSERT INTO used_ids VALUES (?, ?)");
    if (bucket) {
        row.bind(1, static_cast<std::int64_t>(*bucket));
    } else {
        row.bind_null(1);
    }
    row.bind_blob(2, {reinterpret_cast<const char*>(ids.data()), ids.size() * sizeof(UsedId)});
    row.step();
}

}  // namespace jxtp
