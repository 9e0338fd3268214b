// A mistake in a command's input that takes more than one line to explain.
#pragma once

#include <memory>
#include <string>

#include "server/system/settings_error.hpp"

namespace jxtp {

class ExplainedError : public SettingsError {
public:
    // The lines must be printable already.
    ExplainedError(const std::string& problem, const std::string& lines)
        : SettingsError(problem), lines_(std::make_shared<std::string>(lines + "\n")) {}

    [[nodiscard]] const std::string& lines() const { return *lines_; }

private:
    std::shared_ptr<const std::string> lines_;  // so that copying it cannot throw
};

}  // namespace jxtp
