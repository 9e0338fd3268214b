// How connections, rules and the clock look in replies and on the stream. Each writes the members
// of an object that the caller has begun.
#pragma once

#include "matching/values/json/writer.hpp"
#include "server/session/connection.hpp"

namespace jxtp {

void view_account_name(JsonWriter& json, const Roster& roster, std::optional<AccountId> account);
void view_clock(JsonWriter& json, const Timekeeper& keeper, Timestamp time);
void view_rule(JsonWriter& json, const Rule& rule);
void view_session(JsonWriter& json, const Roster& roster, const SessionInfo& session);
void view_finding(JsonWriter& json, const Roster& roster, const Finding& finding);

}  // namespace jxtp
