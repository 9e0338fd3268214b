// What a reader of settings, or of an API call, throws.
#pragma once

#include <stdexcept>
#include <string>

namespace jxtp {

// One line that says where the mistake is and what would be right.
class SettingsError : public std::runtime_error {
public:
    explicit SettingsError(const std::string& problem, std::string field = {})
        : std::runtime_error(problem), field_(std::move(field)) {}

    // Such as "market.price"; empty if no one key is to blame.
    [[nodiscard]] const std::string& field() const { return field_; }

private:
    std::string field_;
};

}  // namespace jxtp
