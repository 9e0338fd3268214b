#include "storage/used_ids.hpp"

#include <array>
#include <boost/unordered/unordered_flat_set.hpp>

#include "matching/values/hash.hpp"

namespace jxtp {
namespace {

bool is_higher(std::string_view id, std::string_view other) {
    return std::pair(id.size(), id) > std::pair(other.size(), other);
}

}  // namespace

// Many small sets, so that growing one is never a long pause or a doubling of memory.
struct UsedIds::Hashes {
    std::array<boost::unordered_flat_set<std::uint64_t>, 256> sets;

    boost::unordered_flat_set<std::uint64_t>& set_for(std::uint64_t hash) {
        return sets.at(hash % sets.size());
    }
};

UsedIds::UsedIds() : hashes_(std::make_unique<Hashes>()) {}

UsedIds::~UsedIds() = default;

UsedIds::Ids& UsedIds::ids_of(AccountId account) {
    while (index_of(account) >= accounts_.size()) {
        accounts_.push_back({std::nullopt, accounts_.size()});
    }
    return accounts_[index_of(account)];
}

std::optional<IdSpan>& UsedIds::earlier(AccountId account) {
    return ids_of(account).earlier;
}

void UsedIds::add(AccountId account, std::string_view client_id) {
    Ids& ids = ids_of(account);
    const std::uint64_t hash = hash_bytes(ids.seed, client_id);
    hashes_->set_for(hash).insert(hash);
    if (is_higher(client_id, ids.highest)) {
        ids.highest = client_id;
    }
}

bool UsedIds::may_be_recent(AccountId account, std::string_view client_id) {
    const Ids& ids = ids_of(account);
    if (is_higher(client_id, ids.highest)) {
        return false;
    }
    const std::uint64_t hash = hash_bytes(ids.seed, client_id);
    return hashes_->set_for(hash).contains(hash);
}

void UsedIds::forget(AccountId account) {
    Ids& ids = ids_of(account);
    ids = {IdSpan{}, mix(ids.seed, 0)};
}

void UsedIds::clear() {
    hashes_ = std::make_unique<Hashes>();
}

}  // namespace jxtp
