// Takes the whole market, or one account, back to its start or to a snapshot. The clock, and the
// counters behind trade ids and assigned order ids, go on.
#pragma once

#include "server/app/exchange.hpp"

namespace jxtp {

// It also resets the rules, and clears the traffic and the findings.
void reset(Exchange& exchange, std::optional<AccountId> account);

// A refusal means that nothing has changed.
std::optional<Refusal> restore_snapshot(Exchange& exchange, const Snapshot& snapshot,
                                        std::optional<AccountId> account);

}  // namespace jxtp
