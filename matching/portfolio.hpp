// An account's profit over all of its positions.
#pragma once

#include <map>
#include <string>

#include "matching/venue.hpp"

namespace jxtp {

struct Profit {
    Money realized;
    Money unrealized;
};

// Sums each position's figures as they are reported, so that the totals match the rows.
[[nodiscard]] std::map<std::string, Profit> profit_by_currency(const Venue& venue,
                                                               AccountId account);

}  // namespace jxtp
