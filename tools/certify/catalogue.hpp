// The cases that a run is asked for: the built-in ones, or the user's.
#pragma once

#include "tools/certify/certify.hpp"
#include "tools/certify/trial/case.hpp"
#include "tools/certify/trial/setup.hpp"

namespace jxtp::certify {

// Throws SettingsError for a mistake in a file, or if there is none.
[[nodiscard]] std::vector<Case> chosen_cases(const CertifyOptions& options, const Setup& setup);

}  // namespace jxtp::certify
