// Runs one case against a fresh client and a private exchange, and gives the verdict.
#pragma once

#include <filesystem>
#include <functional>

#include "tools/certify/trial/case.hpp"
#include "tools/certify/trial/outcome.hpp"
#include "tools/certify/trial/setup.hpp"

namespace jxtp::certify {

// For a process of its own, since it ends all of that one's descendants. `folder` is empty, and
// `on_login` is called once the client has started up.
[[nodiscard]] Outcome run_trial(const Setup& setup, const Case& subject,
                                const std::filesystem::path& folder,
                                const std::function<void()>& on_login);

}  // namespace jxtp::certify
