// What the connections of one server or proxy share.
#pragma once

#include "protocol/jxtp/session.hpp"
#include "server/net/link.hpp"
#include "server/session/failed_logins.hpp"
#include "server/session/findings.hpp"
#include "server/session/lockstep.hpp"
#include "server/session/rules/rule_book.hpp"
#include "server/session/run_recorder.hpp"
#include "server/session/sessions.hpp"
#include "server/session/tallies.hpp"
#include "server/session/traffic.hpp"
#include "server/system/timekeeper.hpp"

namespace jxtp {

struct SessionSettings {
    LinkLimits links;
    SessionOptions session;
    std::size_t max_failed_logins = 100;
    int lockstep_seconds = 5;
    std::size_t traffic_size = 10'000;
    std::size_t max_rules = 10'000;
    std::vector<Rule> rules;
};

// The accounts: an exchange's, or those that a proxy has seen log in.
class Roster {
public:
    virtual ~Roster() = default;

    [[nodiscard]] virtual std::string_view name_of(AccountId account) const = 0;
    [[nodiscard]] virtual std::optional<AccountId> find_account(std::string_view name) const = 0;
};

struct Switchboard {
    // All three must outlive it.
    Switchboard(const SessionSettings& given, Timekeeper& keeper, const Roster& accounts,
                std::uint64_t seed)
        : settings(given), time(keeper), roster(accounts), rules(given.rules, seed) {}

    const SessionSettings& settings;
    Timekeeper& time;
    const Roster& roster;
    RuleBook rules;
    RunRecorder recorder{time};
    Sessions sessions;
    FailedLogins failed_logins{settings.max_failed_logins};
    Traffic traffic{settings.traffic_size};
    Findings findings;
    Lockstep lockstep{time, findings, std::chrono::seconds(settings.lockstep_seconds)};
    Tallies tallies;
};

}  // namespace jxtp
