#include "tools/check/scenario.hpp"

#include <fmt/core.h>

#include <map>

#include "server/app/options.hpp"
#include "server/system/text_file.hpp"
#include "tools/check/pattern.hpp"
#include "tools/check/variables.hpp"
#include "tools/steps/fix_nodes.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::array<Text, index_of(Verb::close) + 1> verb_names{
    "server", "api",   "connect",        "login",        "send",
    "expect", "await", "expect_silence", "expect_close", "close"};

constexpr std::array<Text, verb_names.size()> other_keys{"",
                                                         "body status expect capture",
                                                         "account secret protocol logon refused",
                                                         "on secret",
                                                         "on sign secret",
                                                         "on capture within_ms",
                                                         "on capture within_ms",
                                                         "on beats except_quotes",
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
    explicit Proofreader(const fix::Vocabulary& vocabulary) : vocabulary_(vocabulary) {}

    void check(const ScenarioStep& step) {
        const Node& table = step.table;
        std::vector<Text> keys = split(other_keys.at(index_of(step.verb)), ' ');
        keys.insert(keys.end(), {verb_names.at(index_of(step.verb)), "note"});
        table.allow_only(keys);
        check_subject(step);
        check_options(table);
        if (step.verb == Verb::connect) {
            check_connect(step);
        } else if (step.verb > Verb::connect &&
                   check_connection(table.find("on")) == Protocol::fix) {
            check_fix(step);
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
            } else if (child.key == "beats" || child.key == "except_quotes" ||
                       child.key == "sign" || child.key == "refused") {
                static_cast<void>(child.boolean());
            } else if (child.key == "on" || child.key == "account" || child.key == "secret") {
                static_cast<void>(child.string("text"));
            }
        }
    }

    void check_connect(const ScenarioStep& step) {
        const Protocol protocol = protocol_of(step.table);
        connections_[step.subject().text] = protocol;
        if (first_connection_.empty() && !step.table.flag("refused")) {
            first_connection_ = step.subject().text;
        }
        for (const Node& child : step.table.children) {
            if (protocol != Protocol::fix && (child.key == "logon" || child.key == "refused")) {
                child.refuse(fmt::format(R"({} needs "protocol": "fix")", child.key));
            }
            if (child.key == "logon" && child.kind != Node::Kind::table) {
                child.refuse_value(R"(a table of FIX fields, such as {"BeginString":"FIX.4.2"})");
            }
            if (child.key == "logon") {
                static_cast<void>(fix_fields_in(spelt_as_read(child, vocabulary_), vocabulary_));
            }
        }
    }

    void check_fix(const ScenarioStep& step) const {
        const Node& subject = step.subject();
        if (step.verb == Verb::login) {
            subject.refuse("a FIX connection logs on as it connects, and takes no login step");
        }
        const Node spelt = spelt_as_read(subject, vocabulary_);
        if (step.verb == Verb::send && subject.kind == Node::Kind::table) {
            static_cast<void>(
                spelt.require("MsgType", R"(a type such as "D" or "NewOrderSingle")"));
            static_cast<void>(fix_fields_in(spelt, vocabulary_));
        }
        const Node* capture = step.table.find("capture");
        for (const Node& path :
             capture != nullptr ? std::span(capture->children) : std::span<const Node>()) {
            static_cast<void>(path_as_read(path, vocabulary_));
        }
    }

    Protocol check_connection(const Node* on) {
        if (first_connection_.empty()) {
            first_connection_ = default_connection;
            connections_.emplace(default_connection, Protocol::jxtp);
        }
        if (on != nullptr && !connections_.contains(on->text)) {
            on->refuse_value("a connection that an earlier step has opened");
        }
        return connections_.at(on != nullptr ? on->text : first_connection_);
    }

    const fix::Vocabulary& vocabulary_;
    std::map<std::string, Protocol> connections_;
    std::string first_connection_;
    Variables variables_;
    bool is_first_ = true;
};

}  // namespace

const Node& ScenarioStep::subject() const {
    return *table.find(verb_names.at(index_of(verb)));
}

Protocol protocol_of(const Node& step) {
    return step.optional_choice<Protocol>("protocol", protocol_names).value_or(Protocol::jxtp);
}

Scenario read_scenario(const std::string& path, const fix::Vocabulary& vocabulary) {
    Scenario scenario{path, {}};
    Proofreader proofreader(vocabulary);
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
