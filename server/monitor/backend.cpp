#include "server/monitor/backend.hpp"

#include <fmt/core.h>

namespace jxtp {

std::optional<std::string> warning_about(const Rule& rule, const Backend& backend) {
    const Conditions& when = rule.when;
    if (when.account && !backend.find_account(*when.account)) {
        return fmt::format("account {} does not exist yet", in_quotes(*when.account));
    }
    const std::optional<Refusal> lack =
        when.instrument ? backend.lack_of(*when.instrument) : std::nullopt;
    return lack ? std::optional(lack->reason) : std::nullopt;
}

}  // namespace jxtp
