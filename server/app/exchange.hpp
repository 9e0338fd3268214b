// The parts that every gateway and the control API share.
#pragma once

#include "server/core/sequencer.hpp"
#include "server/fix/registry.hpp"
#include "server/session/failed_logins.hpp"
#include "server/session/findings.hpp"
#include "server/session/rules/rule_book.hpp"
#include "server/session/sessions.hpp"
#include "server/session/tallies.hpp"
#include "server/session/traffic.hpp"
#include "server/trading/revisions.hpp"

namespace jxtp {

struct Exchange {
    Exchange(Settings given, RealClock real_clock);

    [[nodiscard]] const Venue& venue() const { return sequencer.venue(); }

    const Settings settings;
    Sequencer sequencer;
    RuleBook rules;
    Revisions revisions{sequencer, rules};
    FixRegistry fix{settings, sequencer};
    Sessions sessions;
    FailedLogins failed_logins{settings.max_failed_logins};
    Traffic traffic;
    Findings findings;
    Tallies tallies;
};

// Why the rule may never match, if it names something that does not exist.
[[nodiscard]] std::optional<std::string> doubt_about(const Rule& rule, const Exchange& exchange);

}  // namespace jxtp
