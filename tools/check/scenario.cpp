#include "tools/check/scenario.hpp"

#include <fmt/core.h>

#include <set>

#include "server/app/options.hpp"
#include "server/system/text_file.hpp"
#include "tools/check/pattern.hpp"
#include "tools/check/variables.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::array<Text, index_of(Verb::close) + 1> verb_names{
    "server", "api",   "connect",        "login",        "send",
    "expect", "await", "expect_silence", "expect_close", "close"};

constexpr std::array<Text, verb_names.size()> other_keys{"",
                                                         "body status expect capture",
                                                         "account secret",
                                                         "on secret",
                                                         "on",
                                                         "on capture within_ms",
                                                         "on capture within_ms",
                                                         "on beats",
                                                         "on within_ms",
                                                         "on"};

constexpr std::int64_t max_wait_ms = 86'400'000;

void check_server(const Node& server) {
    std::vector<Text> keys{"config"};
    for (const Option& option : server_options()) {
        keys.push_back(option.name);
    }
    server.allow_only(keys);
}

// Follows the connections and variables from step to step.
class Proofreader {
public:
    void check(const ScenarioStep& step) {
        const Node& table = step.table;
        std::vector<Text> keys = split(other_keys.at(index_of(step.verb)), ' ');
        keys.insert(keys.end(), {verb_names.at(index_of(step.verb)), "note"});
        table.allow_only(keys);
        check_subject(step);
        check_options(table);
        if (step.verb == Verb::connect) {
            connections_.insert(step.subject().text);
        } else if (step.verb > Verb::connect) {
            check_connection(table.find("on"));
        }
        static_cast<void>(variables_.expand(table));
        if (const Node* capture = table.find("capture")) {
            if (capture->kind != Node::Kind::table) {
                capture->refuse_value(R"(a table of names and fields, such as {"id":"order"})");
            }
            for (const Node& variable : capture->children) {
                static_cast<void>(variable.string("a field, such as \"fills.0.p\""));
                variables_.set(variable.key, {.kind = Node::Kind::bare, .text = "0"});
            }
        }
        is_first_ = false;
    }

private:
    void check_subject(const ScenarioStep& step) const {
        const Node& subject = step.subject();
        const bool is_table = subject.kind == Node::Kind::table;
        if (step.verb == Verb::server) {
            is_first_ ? check_server(subject) : subject.refuse("server must be the first step");
        } else if (step.verb == Verb::api) {
            check_call(subject);
        } else if (step.verb == Verb::connect || step.verb == Verb::login) {
            static_cast<void>(subject.string("a name"));
        } else if (step.verb == Verb::send && !is_table) {
            static_cast<void>(subject.string("a message, or else raw text"));
        } else if (step.verb == Verb::expect_silence) {
            static_cast<void>(subject.integer(1, max_wait_ms));
        } else if (step.verb > Verb::expect_silence && !subject.boolean()) {
            subject.refuse_value("true");
        } else if ((step.verb == Verb::expect || step.verb == Verb::await) && !is_table) {
            subject.refuse_value("an object with the fields to match");
        }
    }

    static void check_options(const Node& table) {
        for (const Node& child : table.children) {
            if (child.key == "expect" || child.key == "await") {
                check_pattern(child);
            } else if (child.key == "within_ms") {
                static_cast<void>(child.integer(1, max_wait_ms));
            } else if (child.key == "status") {
                static_cast<void>(child.integer(100, 599));
            } else if (child.key == "beats") {
                static_cast<void>(child.boolean());
            } else if (child.key == "on" || child.key == "account" || child.key == "secret") {
                static_cast<void>(child.string("text"));
            }
        }
    }

    void check_connection(const Node* on) {
        if (connections_.empty()) {
            connections_.emplace(default_connection);
        }
        if (on != nullptr && !connections_.contains(on->text)) {
            on->refuse_value("a connection that an earlier step has opened");
        }
    }

    std::set<std::string> connections_;
    Variables variables_;
    bool is_first_ = true;
};

}  // namespace

const Node& ScenarioStep::subject() const {
    return *table.find(verb_names.at(index_of(verb)));
}

Scenario read_scenario(const std::string& path) {
    Scenario scenario{path, {}};
    Proofreader proofreader;
    read_step_file(read_users_file(path), path, [&](Node table, std::size_t line) {
        const auto verb = static_cast<Verb>(verb_in(table, verb_names));
        proofreader.check(scenario.steps.emplace_back(ScenarioStep{line, verb, std::move(table)}));
    });
    if (scenario.steps.empty()) {
        throw SettingsError(fmt::format("{} has no steps", printable(path)));
    }
    return scenario;
}

}  // namespace jxtp
