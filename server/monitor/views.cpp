#include "server/monitor/views.hpp"

#include <fmt/core.h>

#include "matching/values/calendar.hpp"

namespace jxtp {

void view_account_name(JsonWriter& json, const Roster& roster, std::optional<AccountId> account) {
    if (account) {
        json.key("account").string(roster.name_of(*account));
    }
}

void view_clock(JsonWriter& json, const Timekeeper& keeper, Timestamp time) {
    const std::string_view moved = keeper.is_lockstep() ? "lockstep" : "manual";
    json.key("time").number(epoch_ms(time)).key("iso").string(iso8601(time));
    json.key("mode").string(keeper.is_manual() ? moved : "real");
    json.key("speed").raw(fmt::format("{}", keeper.speed()));
}

void view_rule(JsonWriter& json, const Rule& rule) {
    json.key("id").number(rule.id);
    json.raw(std::string_view(rule.definition).substr(1, rule.definition.size() - 2));
    json.key("matches").number(rule.matches).key("hits").number(rule.hits);
}

void view_session(JsonWriter& json, const Roster& roster, const SessionInfo& session) {
    json.key("id")
        .number(session.id)
        .key("protocol")
        .string(protocol_names.at(index_of(session.protocol)));
    json.key("transport").string(session.is_websocket ? "websocket" : "tcp");
    if (!session.encoding.empty()) {
        json.key("encoding").string(session.encoding);
    }
    json.key("address").string(session.address);
    view_account_name(json, roster, session.account);
    json.key("connected").number(epoch_ms(session.connected));
    json.key("messages_in").number(session.messages.at(index_of(Direction::in)));
    json.key("messages_out").number(session.messages.at(index_of(Direction::out)));
}

void view_finding(JsonWriter& json, const Roster& roster, const Finding& finding) {
    json.key("id").number(finding.id).key("kind").string(mistake_names.at(index_of(finding.kind)));
    json.key("severity").string(severity_names.at(index_of(finding.severity)));
    json.key("description").string(finding.description).key("count").number(finding.count);
    json.key("time").number(epoch_ms(finding.time)).key("session").number(finding.session);
    view_account_name(json, roster, finding.account);
    json.key("protocol").string(protocol_names.at(index_of(finding.protocol)));
    if (finding.message != 0) {
        json.key("message_id").number(finding.message).key("text").string(finding.text);
    }
}

}  // namespace jxtp
