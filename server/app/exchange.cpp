#include "server/app/exchange.hpp"

#include <fmt/core.h>

namespace jxtp {

Exchange::Exchange(Settings given, RealClock real_clock)
    : settings(std::move(given)),
      sequencer(settings, std::move(real_clock)),
      rules(settings.rules, settings.seed),
      traffic(settings.traffic_size) {
    sequencer.add_observer(sessions);
    sequencer.add_observer(tallies);
    sequencer.add_observer(revisions);
}

std::optional<std::string> doubt_about(const Rule& rule, const Exchange& exchange) {
    const Conditions& when = rule.when;
    if (when.account && !exchange.venue().find_account(*when.account)) {
        return fmt::format("account {} does not exist yet", in_quotes(*when.account));
    }
    if (when.instrument && !exchange.settings.any_instrument &&
        !exchange.venue().lists(*when.instrument)) {
        return exchange.venue().find_instrument(*when.instrument).refusal().reason;
    }
    return std::nullopt;
}

}  // namespace jxtp
