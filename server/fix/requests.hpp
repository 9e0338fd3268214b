// What serves each application message. It is the client's current request, and has passed the
// session layer.
#pragma once

#include "server/fix/connection.hpp"

namespace jxtp {

// orders.cpp
// For the tags that the session's dialect requires.
[[nodiscard]] std::optional<Refusal> check_required(const fix::Message& request,
                                                    const FixSession& session);
void serve_new_order(FixConnection& client, Sequencer& sequencer);
void serve_cancel(FixConnection& client, Sequencer& sequencer);
void serve_replace(FixConnection& client, Sequencer& sequencer);
void serve_mass_cancel(FixConnection& client, Sequencer& sequencer);
void serve_status(FixConnection& client, Sequencer& sequencer);

// queries.cpp
void serve_security_list(FixConnection& client, Sequencer& sequencer);
void serve_security_definitions(FixConnection& client, Sequencer& sequencer);
void serve_positions(FixConnection& client, Sequencer& sequencer);

// collateral.cpp
void serve_collateral(FixConnection& client, Sequencer& sequencer);

// Runs the rules on a request for information. If it may not go on, it has been dealt with.
[[nodiscard]] bool admit_query(FixConnection& client, std::string_view id);

}  // namespace jxtp
