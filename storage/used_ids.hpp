// The index of clients' ids as it is held in memory, which spares nearly every new order a query.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "matching/account.hpp"
#include "matching/values/prefetch.hpp"
#include "storage/used_id_table.hpp"

namespace jxtp {

// An account's first seed, and the entry for one of its ids. The next seed is one more, and under
// it every id has another hash.
[[nodiscard]] std::uint64_t first_id_seed(std::string_view account);
[[nodiscard]] UsedId used_id(std::uint64_t seed, std::string_view id, OrderId order = {});

// A flat set that is searched by hash. An entry takes 11 to 22 bytes.
class UsedIdSet {
public:
    void insert(UsedId id);
    void insert(const std::vector<UsedId>& ids);
    [[nodiscard]] std::vector<std::uint32_t> orders_with(std::uint32_t hash) const;
    void prefetch(std::uint32_t hash) const {
        if (!slots_.empty()) {
            prefetch_line(&slots_[hash & (slots_.size() - 1)]);
        }
    }

private:
    void reserve(std::size_t more);
    void place(UsedId id);

    std::vector<UsedId> slots_;
    std::size_t size_ = 0;
};

// A start reads only the tail, and a bucket is read when it is first needed, so that start-up does
// not grow with history. Whatever changes the index packs that change into `rows`.
class UsedIds {
public:
    using BucketReader = std::function<std::vector<UsedId>(std::size_t bucket)>;

    // Absent until the account's first order.
    using Seed = std::pair<const std::string, std::optional<std::uint64_t>>;

    UsedIds(Database& database, BucketReader read_bucket);

    // By name for an account that the settings may no longer list; null if it is not known.
    Seed& seed_of(const Account& account);
    Seed& seed_of(std::string_view account);
    [[nodiscard]] const Seed* find_seed(std::string_view account) const;

    void add(RowPacker& rows, Seed& account, std::string_view id, OrderId order);

    // The low bits of the numbers of all orders that may have this id.
    [[nodiscard]] std::vector<std::uint32_t> orders_with(const Seed& account, std::string_view id);
    void prefetch(const Seed& account, std::string_view id) const;

    // Frees the account's ids, even while its orders are still in the tables.
    void forget(RowPacker& rows, Seed& account);

    // The same for all. The operation that deletes all orders clears the table.
    void clear();

private:
    // Many small sets, so that growing one is never a long pause or a doubling of memory.
    struct Bucket {
        UsedIdSet ids;
        std::vector<UsedId> unplaced;  // until it is searched, since placing one misses the cache
        bool has_more_stored = false;
    };

    [[nodiscard]] bool is_above_all(const Seed& account, std::string_view id) const;

    // Of the accounts whose ids are all from this run. Most clients count up, which spares a
    // search.
    std::map<const Seed*, std::string> highest_;
    BucketReader read_bucket_;
    std::map<std::string, std::optional<std::uint64_t>, std::less<>> seeds_;
    std::vector<Seed*> seeds_by_account_;
    std::array<Bucket, id_buckets> buckets_;
};

// Visits the account, the id and the order of each id in the live tables, or in a snapshot.
using StoredIdReader = std::function<void(std::string_view, std::string_view, OrderId)>;
void for_each_stored_id(Database& database, std::optional<std::int64_t> snapshot,
                        std::optional<std::string_view> account, const StoredIdReader& reader);

}  // namespace jxtp
