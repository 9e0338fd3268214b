#include "tools/check/runner.hpp"

#include <fmt/core.h>

#include "server/system/machine.hpp"
#include "tools/check/pattern.hpp"
#include "tools/check/variables.hpp"
#include "tools/client/api_client.hpp"
#include "tools/library/inside.hpp"

namespace jxtp {
namespace {

using client::Client;
using client::Inside;
using std::chrono::milliseconds;
using std::chrono::steady_clock;
using Text = std::string_view;
using Outcome = std::optional<Failure>;

constexpr std::int64_t default_wait_ms = 10'000;
constexpr std::size_t max_shown_bytes = 2000;

Text field(const Node& message, Text key) {
    const Node* child = message.find(key);
    return child != nullptr ? Text(child->text) : "";
}

std::string got(const Node& value) {
    const std::string text = to_json(value);
    return "got " + printable(valid_utf8(text.substr(0, max_shown_bytes))) +
           (text.size() > max_shown_bytes ? "..." : "");
}

Failure failure_with(std::string summary, std::vector<std::string> lines, const Node& value) {
    lines.push_back(got(value));
    return {0, std::move(summary), std::move(lines)};
}

// What comes by itself is passed over, unless it is what the pattern asks for.
bool is_background(const Node& message, Text wanted_type) {
    const Text type = field(message, "type");
    return type != wanted_type &&
           (type == "beat" || (type == "quote" && message.find("for") == nullptr));
}

std::string escaped_target(Text target) {
    std::string escaped;
    for (const char letter : trimmed(target)) {
        const auto byte = static_cast<unsigned char>(letter);
        escaped += byte <= ' ' || byte == '#' || byte >= 0x7F ? fmt::format("%{:02X}", byte)
                                                              : std::string(1, letter);
    }
    return escaped;
}

class Player {
public:
    explicit Player(const Target& target) : target_(target), api_(target.http, target.api_token) {}

    Outcome play(const ScenarioStep& written) {
        if (written.verb > Verb::connect && first_connection_.empty()) {
            connect(std::string(default_connection), target_.account, nullptr);
        }
        if (!now_ && written.verb == Verb::api &&
            to_json(written.table).find("${now") != Text::npos) {
            note_time(
                parse_integer(field(parse_json(api_.call("GET", "/api/clock").body), "time")));
        }
        variables_.set_now(now_.value_or(epoch_ms(real_time())));
        const ScenarioStep step{written.line, written.verb, variables_.expand(written.table)};
        const Node& table = step.table;
        name_ = table.find("on") != nullptr ? field(table, "on") : first_connection_;
        switch (step.verb) {
            case Verb::server: return std::nullopt;
            case Verb::api: return call(step);
            case Verb::connect:
                connect(step.subject().text, field(table, "account"), table.find("secret"));
                return std::nullopt;
            case Verb::login:
                log_in(step.subject().text, table.find("secret"));
                return std::nullopt;
            case Verb::send: send(step.subject()); return std::nullopt;
            case Verb::expect:
            case Verb::await: return expect(step);
            case Verb::expect_silence: return expect_silence(step);
            case Verb::expect_close: return expect_close(step);
            default: connections_.erase(name_); return std::nullopt;
        }
    }

private:
    Client& client() {
        const auto found = connections_.find(name_);
        if (found == connections_.end()) {
            throw ConnectionError(fmt::format("connection {} has been closed", in_quotes(name_)));
        }
        return found->second;
    }

    void connect(const std::string& name, Text account, const Node* secret) {
        name_ = name;
        first_connection_ = first_connection_.empty() ? name : first_connection_;
        connections_.erase(name);
        // A scenario says for itself how much silence it expects.
        const client::Options options{.hello_timeout = ClientSocket::patience,
                                      .max_silence = milliseconds::max(),
                                      .keeps_beats = true};
        connections_.emplace(name, Inside::connect(target_.jxtp, options));
        note_time(client().hello()["time"].integer());
        if (!account.empty()) {
            log_in(account, secret);
        }
    }

    void log_in(Text account, const Node* secret) {
        const auto known = target_.secrets.find(account);
        const Text usual = known != target_.secrets.end() ? Text(known->second) : account;
        const client::Request login =
            client().auth(account, secret != nullptr ? secret->text : usual);
        client::Dialogue::check_login(account, client().ask(login));
    }

    void send(const Node& message) {
        client::Dialogue& dialogue = Inside::dialogue_of(client());
        if (message.kind == Node::Kind::table) {
            dialogue.queue(client::Request::from_json(to_json(message)));
        } else {
            dialogue.output() += message.text + "\n";
        }
        Inside::flush(client());
    }

    // Nothing if the time runs out. A line that is not JSON comes as the type "garbled".
    std::optional<Node> receive(steady_clock::time_point deadline) {
        const auto left = std::chrono::ceil<milliseconds>(deadline - steady_clock::now());
        const std::optional<client::Message> message =
            left.count() > 0 || client().backlog() > 0 ? client().receive(left) : std::nullopt;
        if (!message) {
            return std::nullopt;
        }
        if (message->type() != "beat") {
            note_time((*message)["time"].integer());
        }
        return parse_json(message->json());
    }

    void note_time(std::optional<std::int64_t> time) { now_ = std::max(now_, time); }

    static steady_clock::time_point deadline_of(const ScenarioStep& step) {
        return steady_clock::now() +
               milliseconds(step.table.integer_or("within_ms", 1, INT32_MAX, default_wait_ms));
    }

    Outcome expect(const ScenarioStep& step) {
        const Node& pattern = step.subject();
        const Text type = field(pattern, "type");
        const auto deadline = deadline_of(step);
        Failure failure{0, fmt::format("no message came on {} in time", in_quotes(name_))};
        while (const std::optional<Node> message = receive(deadline)) {
            if (is_background(*message, type)) {
                continue;
            }
            std::vector<std::string> lines = differences(pattern, *message);
            if (lines.empty()) {
                return capture(step, *message);
            }
            if (step.verb == Verb::expect) {
                return failure_with(fmt::format("the next message on {} differs", in_quotes(name_)),
                                    std::move(lines), *message);
            }
            if (failure.details.empty() || lines.size() < failure.details.size()) {
                failure =
                    failure_with(fmt::format("no match came on {} in time; the nearest differs",
                                             in_quotes(name_)),
                                 std::move(lines), *message);
            }
        }
        return failure;
    }

    Outcome expect_silence(const ScenarioStep& step) {
        const auto deadline =
            steady_clock::now() + milliseconds(step.subject().integer(1, INT32_MAX));
        const Node* beats = step.table.find("beats");
        while (const std::optional<Node> message = receive(deadline)) {
            if (field(*message, "type") != "beat" || (beats != nullptr && beats->boolean())) {
                return failure_with(fmt::format("{} is not silent", in_quotes(name_)), {},
                                    *message);
            }
        }
        return std::nullopt;
    }

    Outcome expect_close(const ScenarioStep& step) {
        const auto deadline = deadline_of(step);
        static_cast<void>(client());
        try {
            while (const std::optional<Node> message = receive(deadline)) {
                if (!is_background(*message, "")) {
                    return failure_with(fmt::format("{} has not closed", in_quotes(name_)), {},
                                        *message);
                }
            }
        } catch (const ConnectionError&) {
            connections_.erase(name_);
            return std::nullopt;
        }
        return Failure{0, fmt::format("{} has not closed in time", in_quotes(name_))};
    }

    Outcome call(const ScenarioStep& step) {
        const Text line = step.subject().text;
        const Text method = line.substr(0, line.find(' '));
        const std::string target = escaped_target(line.substr(method.size()));
        const Node* body = step.table.find("body");
        const ApiReply reply = api_.call(method, target, body != nullptr ? to_json(*body) : "");

        // Only a JSON reply has fields; any other is matched as one text.
        JsonParser parser;
        const bool is_json = parser.feed(reply.body).state == JsonParser::State::complete;
        const Node value = is_json ? node_from(parser.root())
                                   : Node{.kind = Node::Kind::string, .text = reply.body};
        const std::int64_t status = step.table.integer_or("status", 100, 599, 0);
        if (status != 0 ? reply.status != status : reply.status / 100 != 2) {
            return failure_with(
                fmt::format("{} has the wrong status", excerpt(line)),
                {fmt::format("status: expected {}, got {}",
                             status != 0 ? std::to_string(status) : "2xx", reply.status)},
                value);
        }
        if (target == "/api/clock") {
            note_time(parse_integer(field(value, "time")));
        }
        const Node* pattern = step.table.find("expect");
        std::vector<std::string> lines =
            pattern != nullptr ? differences(*pattern, value) : std::vector<std::string>();
        return lines.empty() ? capture(step, value)
                             : failure_with(fmt::format("the reply to {} differs", excerpt(line)),
                                            std::move(lines), value);
    }

    Outcome capture(const ScenarioStep& step, const Node& value) {
        const Node* wanted = step.table.find("capture");
        for (const Node& variable :
             wanted != nullptr ? std::span(wanted->children) : std::span<const Node>()) {
            const Node* found = find_field(value, variable.text);
            if (found == nullptr) {
                return failure_with(
                    fmt::format("there is no field {} to capture", in_quotes(variable.text)), {},
                    value);
            }
            variables_.set(variable.key, *found);
        }
        return std::nullopt;
    }

    const Target& target_;
    ApiClient api_;
    std::map<std::string, Client> connections_;
    std::string first_connection_;
    std::string name_;  // of the connection that the step is about
    Variables variables_;
    std::optional<std::int64_t> now_;  // the latest exchange time seen
};

}  // namespace

std::optional<Failure> play(const Scenario& scenario, const Target& target) {
    Player player(target);
    for (const ScenarioStep& step : scenario.steps) {
        Outcome failure;
        try {
            failure = player.play(step);
        } catch (const std::runtime_error& error) {
            failure = Failure{0, printable(error.what())};
        }
        if (failure) {
            failure->line = step.line;
            return failure;
        }
    }
    return std::nullopt;
}

}  // namespace jxtp
