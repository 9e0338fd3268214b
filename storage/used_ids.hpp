// Spares nearly every new order a query, by knowing which ids cannot have been used.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "matching/values/types.hpp"
#include "storage/history.hpp"

namespace jxtp {

// The ids that the venue has forgotten in this run are remembered as hashes. Of earlier runs' ids
// only the span is known, so that start-up need not read them.
class UsedIds {
public:
    UsedIds();
    ~UsedIds();

    // Must be filled in before the account's first order of this run is stored.
    std::optional<IdSpan>& earlier(AccountId account);

    void add(AccountId account, std::string_view client_id);
    [[nodiscard]] bool may_be_recent(AccountId account, std::string_view client_id);

    // The account's ids are all free again.
    void forget(AccountId account);

    // Frees the memory of all hashes. Each account must be forgotten as well.
    void clear();

private:
    struct Hashes;

    struct Ids {
        std::optional<IdSpan> earlier;
        std::uint64_t seed;     // of its hashes, so that changing it forgets them
        std::string highest{};  // of those hashed. Most clients count up, which spares a look-up
    };

    Ids& ids_of(AccountId account);

    std::vector<Ids> accounts_;
    std::unique_ptr<Hashes> hashes_;
};

}  // namespace jxtp
