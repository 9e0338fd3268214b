// The stored index of the ids that clients have given their orders. An index on the text would
// change a page anywhere in the file for each random id; this one is only ever appended to.
//
// Each pass adds its entries as one row of the tail. When the tail is long enough it is sealed:
// sorted into a row for each bucket, so that a bucket can be read without the others.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "storage/rows.hpp"

namespace jxtp {

extern const TableLayout used_ids_layout;

constexpr std::size_t id_buckets = 256;
constexpr std::size_t max_unsealed_ids = 65'536;

// A hint that this order has, or had, an id with this hash. Only its row can say for certain.
struct UsedId {
    std::uint32_t order = 0;  // the low bits of its number
    std::uint32_t hash = 0;   // never 0

    [[nodiscard]] std::size_t bucket() const { return hash >> 24U; }

    friend bool operator==(const UsedId&, const UsedId&) = default;
};

void pack(RowPacker& rows, UsedId id);
[[nodiscard]] UsedId unpack_used_id(RowUnpacker& unpacker);

// Without a bucket, the tail.
[[nodiscard]] std::vector<UsedId> read_used_ids(Database& database,
                                                std::optional<std::size_t> bucket);
[[nodiscard]] bool has_sealed_ids(Database& database);

class UsedIdWriter {
public:
    explicit UsedIdWriter(Database& database) : database_(database) {}

    void add(UsedId id);
    void write();

    // Deletes all that has been written.
    void clear();

private:
    void seal();
    void insert(std::optional<std::size_t> bucket, const std::vector<UsedId>& ids);

    Database& database_;
    std::vector<UsedId> added_;
    std::optional<std::size_t> tail_size_;  // counted when first needed
    std::optional<Statement> insert_;
};

}  // namespace jxtp
