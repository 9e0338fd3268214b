#include "tools/steps/recorded_settings.hpp"

#include <fmt/core.h>

#include <set>

#include "matching/values/calendar.hpp"
#include "matching/values/json/writer.hpp"
#include "tools/steps/jxtp_steps.hpp"

namespace jxtp {
namespace {

// They say where and how fast the server ran, not what it did.
void remove_circumstances(Node& settings) {
    remove_keys(settings, {"data",      "sync",       "bind",
                           "insecure",  "jxtp_port",  "http_port",
                           "fix_port",  "any_port",   "ready_file",
                           "record",    "api_token",  "allowed_origins",
                           "tls_cert",  "tls_key",    "tls_ports",
                           "log_level", "seed",       "clock",
                           "speed",     "start_time", "lockstep_timeout"});
}

std::string with_names_as_secrets(Node settings) {
    for_each_node(settings, [](Node& table) {
        const Node* name = table.find("name");
        for (Node& child : table.children) {
            if (child.key == "secret" && child.text == secret_mask && name != nullptr) {
                child.text = name->text;
            }
        }
    });
    return to_json(settings);
}

}  // namespace

ServerStep server_step_in(Json start) {
    const std::optional<Json> given = start.find("settings");
    Node settings = given ? node_from(*given) : Node{};
    remove_circumstances(settings);
    for (Node& child : settings.children) {
        if (child.key == "config") {
            remove_circumstances(child);
        }
    }
    escape_variables(settings);
    const Timestamp time = parse_iso8601(start["start_time"]).value_or(Timestamp{});
    const std::string rest = with_names_as_secrets(std::move(settings));
    return {fmt::format(R"({{"server":{{"seed":{},"clock":"manual","start_time":"{}"{}{}}})",
                        json_string(start["seed"]), iso8601(whole_milliseconds(time)),
                        rest == "{}" ? "" : ",", rest.substr(1)),
            epoch_ms(time)};
}

std::string server_step_for(const std::vector<LoggedSession>& sessions) {
    std::set<std::string> names;
    for (const LoggedSession& session : sessions) {
        if (session.is_chosen) {
            names.insert(session.client.empty() ? "demo" : session.client);
        }
    }
    std::string line;
    JsonWriter json(line);
    json.begin_object().key("server").begin_object().key("config").begin_object();
    json.key("any_instrument").boolean(true).key("account").begin_array();
    for (const std::string& name : names) {
        json.begin_object().key("name").string(name).key("secret").string(name);
        json.key("fix_password").boolean(false).end_object();
    }
    json.end_array().end_object().end_object().end_object();
    return line;
}

std::vector<std::string> restart_in(Json start) {
    std::vector<std::string> steps{R"("api":"DELETE /api/rules")"};
    const std::optional<Json> given = start.find("settings");
    Node settings = given ? node_from(*given) : Node{};
    escape_variables(settings);
    if (const Node* file = settings.find("config")) {
        for (const Node& rule : file->tables("rule")) {
            steps.push_back(R"("api":"POST /api/rules","body":)" + to_json(rule));
        }
    }
    return steps;
}

std::string call_in(Json note, std::string_view call) {
    const std::optional<Json> given = note.find("body");
    Node body = given ? node_from(*given) : Node{};
    escape_variables(body);
    return fmt::format(
        R"("api":{}{})", json_string(call),
        call.starts_with("DELETE") ? "" : R"(,"body":)" + with_names_as_secrets(std::move(body)));
}

}  // namespace jxtp
