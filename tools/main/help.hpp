// What the command line says about itself: for the manual, and about a word that it does not know.
#pragma once

#include <CLI/CLI.hpp>

#include "tools/manual/commands.hpp"

namespace jxtp {

[[nodiscard]] std::vector<CommandHelp> describe(const CLI::App& app);

// CLI11 only lists what it did not expect, so this adds the nearest name.
[[nodiscard]] std::optional<std::string> unexpected_argument(const CLI::App& app);

}  // namespace jxtp
