// Carries out the steps that scripts plan for orders.
#pragma once

#include <span>
#include <vector>

#include "matching/matcher.hpp"

namespace jxtp {

[[nodiscard]] Fill fill_for(const Order& order, const Step& step);

// Whether the steps leave an IOC or FOK order its one trade. Any other order with a script is held.
[[nodiscard]] bool fills_at_once(Mode mode, const Terms& terms, std::span<const Step> steps,
                                 Timestamp now);

// Starts a new order on its steps, and runs those that are due at once.
void begin_steps(Matcher& matcher, Order& order, std::vector<Step> steps);

// Runs a step now, whatever its time. The order must be resting or held.
void run_step(Matcher& matcher, Order& order, const Step& step);

// Runs every step, expiry and waking that is due by the events' time, in time order.
void run_due(Matcher& matcher, bool only_earlier = false);

}  // namespace jxtp
