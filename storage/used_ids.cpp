#include "storage/used_ids.hpp"

#include <array>
#include <boost/unordered/unordered_flat_set.hpp>

#include "matching/hash.hpp"

namespace jxtp {
namespace {

std::uint64_t hash_of(AccountId account, std::string_view client_id) {
    return hash_bytes(index_of(account), client_id);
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

std::optional<IdSpan>& UsedIds::earlier(AccountId account) {
    if (index_of(account) >= earlier_.size()) {
        earlier_.resize(index_of(account) + 1);
    }
    return earlier_[index_of(account)];
}

void UsedIds::add(AccountId account, std::string_view client_id) {
    const std::uint64_t hash = hash_of(account, client_id);
    hashes_->set_for(hash).insert(hash);
}

bool UsedIds::may_be_recent(AccountId account, std::string_view client_id) const {
    const std::uint64_t hash = hash_of(account, client_id);
    return hashes_->set_for(hash).contains(hash);
}

}  // namespace jxtp
