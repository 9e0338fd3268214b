// Clients' orders, cancels and amendments from any gateway, on their way to the sequencer: what
// rules see of them, and what a rule's outcome does to them.
// Only a FIX mass cancel goes round it, since its report must come before the cancels.
#pragma once

#include "server/session/connection.hpp"

namespace jxtp {

// A cancel or an amendment is described by its order, as far as that is known.
[[nodiscard]] Subject subject_of(const NewOrder& order, const Venue& venue);
[[nodiscard]] Subject subject_of(const CancelOrder& cancel, const Venue& venue);
[[nodiscard]] Subject subject_of(const AmendOrder& amendment, const Venue& venue);
[[nodiscard]] Subject subject_of(const CancelAll& cancel, const Venue& venue);

// `outcome` is the rule that the message has set off, if any.
std::optional<Refusal> submit(Exchange& exchange, NewOrder order, const Rule* outcome,
                              Connection& client);
std::optional<Refusal> submit(Exchange& exchange, const CancelOrder& cancel, const Rule* outcome,
                              Origin origin);
std::optional<Refusal> submit(Exchange& exchange, const AmendOrder& amendment, const Rule* outcome,
                              Origin origin);
std::optional<Refusal> submit(Exchange& exchange, const CancelAll& cancel, const Rule* outcome,
                              Origin origin);

}  // namespace jxtp
