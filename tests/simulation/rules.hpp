// Random rules, as the control API takes them.
#pragma once

#include <string>

#include "simulation/dice.hpp"

namespace jxtp::simulation {

[[nodiscard]] std::string random_rule(Dice& dice);

}  // namespace jxtp::simulation
