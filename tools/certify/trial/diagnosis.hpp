// The likely cause of a difference, from its size and from what has happened since the client last
// agreed with the record.
#pragma once

#include "tools/certify/trial/blotter.hpp"

namespace jxtp::certify {

// The one that explains the others, if any does. There must be one.
[[nodiscard]] const Difference& chief_of(const Differences& differences);

[[nodiscard]] Failure diagnose(const Difference& difference, const Blotter& blotter,
                               const Story& story);

}  // namespace jxtp::certify
