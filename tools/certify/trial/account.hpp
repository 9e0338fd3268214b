// Tells of a failure: the few sentences and messages that matter.
#pragma once

#include "tools/certify/trial/court.hpp"

namespace jxtp::certify {

// `differences` is empty if the failure is of another kind.
void give_account(const Court& court, const Differences& differences, Outcome& outcome);

}  // namespace jxtp::certify
