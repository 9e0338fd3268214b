// Reads a rule, from the settings or from the control API.
#pragma once

#include "matching/instrument.hpp"
#include "server/session/rules/rule.hpp"
#include "server/system/node.hpp"

namespace jxtp {

// If the rule names an instrument that is listed, its fills must be on that instrument's grid.
[[nodiscard]] Rule read_rule(const Node& table, const InstrumentLookup& instruments);

// A proxy has no books, so only `ignore` and the wire faults will do.
[[nodiscard]] Rule read_proxy_rule(const Node& table);

}  // namespace jxtp
