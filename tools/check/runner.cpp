#include "tools/check/runner.hpp"

#include <fmt/core.h>

#include "server/system/machine.hpp"
#include "tools/check/pattern.hpp"
#include "tools/check/variables.hpp"
#include "tools/client/api_client.hpp"

namespace jxtp {
namespace {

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
    Player(const Target& target, const fix::Vocabulary& vocabulary)
        : target_(target), vocabulary_(vocabulary), api_(target.http, target.api_token) {}

    Outcome play(const ScenarioStep& written) {
        if (written.verb > Verb::connect && first_connection_.empty()) {
            Node implied;
            implied.children.push_back(
                {.kind = Node::Kind::string, .key = "account", .text = target_.account});
            connect(std::string(default_connection), implied);
        }
        has_api_ = has_api_ || written.verb == Verb::api;
        if (!now_ && has_api_ && written.verb != Verb::server &&
            to_json(written.table).find("${now") != Text::npos) {
            note_time(
                parse_integer(field(parse_json(api_.call("GET", "/api/clock").body), "time")));
        }
        for (const auto& [name, connection] : open_) {
            connection->keep_alive();
        }
        variables_.set_now(now_.value_or(epoch_ms(real_time())));
        const ScenarioStep step{written.line, written.verb, variables_.expand(written.table)};
        const Node& table = step.table;
        name_ = table.find("on") != nullptr ? field(table, "on") : first_connection_;
        keep_order(step.verb);
        switch (step.verb) {
            case Verb::server: return std::nullopt;
            case Verb::api: return call(step);
            case Verb::connect: connect(step.subject().text, table); return std::nullopt;
            case Verb::login: line().log_in(table); return std::nullopt;
            case Verb::send: line().send(table); return std::nullopt;
            case Verb::expect:
            case Verb::await: return expect(step);
            case Verb::expect_silence: return expect_silence(step);
            case Verb::expect_close: return expect_close(step);
            default: close(); return std::nullopt;
        }
    }

private:
    Line& line() {
        const auto found = open_.find(name_);
        if (found == open_.end()) {
            throw ConnectionError(fmt::format("connection {} has been closed", in_quotes(name_)));
        }
        return *found->second;
    }

    void connect(const std::string& name, const Node& step) {
        name_ = name;
        if (first_connection_.empty() && !step.flag("refused")) {
            first_connection_ = name;
        }
        close();
        const Protocol protocol = protocol_of(step);
        std::unique_ptr<Line>& line = lines_[{name, protocol}];
        if (!line) {
            line = protocol == Protocol::fix ? new_fix_line(target_, vocabulary_)
                                             : new_jxtp_line(target_);
        }
        line->connect(step);
        open_[name] = line.get();
        note_time(line->time_at_start());
    }

    // What goes over different sockets may be read in any order, and a message or a close may have
    // no answer to wait for. Once the server has answered a later call, it has read them.
    void keep_order(Verb verb) {
        if (verb > Verb::send && verb < Verb::close) {
            return;
        }
        const bool is_elsewhere = verb < Verb::login || last_writer_ != name_;
        if (last_writer_ && is_elsewhere && has_api_) {
            api_.call("GET", "/api/health");
        }
        last_writer_ = verb >= Verb::send ? std::optional(name_) : std::nullopt;
    }

    void close() {
        put_off_.erase(name_);
        if (const auto closed = open_.extract(name_)) {
            closed.mapped()->close();
        }
    }

    std::optional<Heard> receive(steady_clock::time_point deadline) {
        if (auto earlier = put_off_.extract(name_)) {
            return std::move(earlier.mapped());
        }
        std::optional<Heard> heard = line().receive(deadline);
        note_time(heard ? heard->time : std::nullopt);
        return heard;
    }

    void note_time(std::optional<std::int64_t> time) { now_ = std::max(now_, time); }

    static steady_clock::time_point deadline_of(const ScenarioStep& step) {
        return steady_clock::now() +
               milliseconds(step.table.integer_or("within_ms", 1, INT32_MAX, default_wait_ms));
    }

    Outcome expect(const ScenarioStep& step) {
        const Node pattern = line().spelt(step.subject());
        const Text type_key = line().type_key();
        const auto deadline = deadline_of(step);
        Failure failure{0, fmt::format("no message came on {} in time", in_quotes(name_))};
        std::optional<Heard> put_off;
        while (std::optional<Heard> heard = receive(deadline)) {
            const Node* message = &heard->message;
            // What comes by itself is passed over, unless it is what the pattern asks for.
            const bool is_unasked =
                heard->kind == Heard::Kind::beat || heard->kind == Heard::Kind::quote;
            if (is_unasked && field(*message, type_key) != field(pattern, type_key)) {
                continue;
            }
            std::vector<std::string> lines = differences(pattern, *message);
            if (lines.empty()) {
                if (put_off) {
                    put_off_.emplace(name_, std::move(*put_off));
                }
                return capture(step, *message);
            }
            // A rule holds it for the next message, and it is only by chance that a beat was next.
            if (std::exchange(heard->is_overtaken_by_beat, false) && step.verb == Verb::expect &&
                !put_off) {
                put_off = std::move(heard);
                continue;
            }
            // A subscription's snapshots and a resend may come between a FIX request and its
            // answer.
            const bool may_be_stray =
                heard->kind == Heard::Kind::resent || (is_unasked && type_key != "type");
            if (step.verb == Verb::expect && !may_be_stray) {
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
        while (const std::optional<Heard> heard = receive(deadline)) {
            const bool is_allowed =
                heard->kind == Heard::Kind::beat
                    ? !step.table.flag("beats")
                    : heard->kind != Heard::Kind::answer && step.table.flag("except_quotes");
            if (!is_allowed) {
                return failure_with(fmt::format("{} is not silent", in_quotes(name_)), {},
                                    heard->message);
            }
        }
        return std::nullopt;
    }

    Outcome expect_close(const ScenarioStep& step) {
        const auto deadline = deadline_of(step);
        static_cast<void>(line());
        try {
            while (const std::optional<Heard> heard = receive(deadline)) {
                if (heard->kind == Heard::Kind::answer) {
                    return failure_with(fmt::format("{} has not closed", in_quotes(name_)), {},
                                        heard->message);
                }
            }
        } catch (const ConnectionError&) {
            close();
            return std::nullopt;
        }
        return Failure{0, fmt::format("{} has not closed in time", in_quotes(name_))};
    }

    Outcome call(const ScenarioStep& step) {
        const Text request = step.subject().text;
        const Text method = request.substr(0, request.find(' '));
        const std::string target = escaped_target(request.substr(method.size()));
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
                fmt::format("{} has the wrong status", excerpt(request)),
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
        return lines.empty()
                   ? capture(step, value)
                   : failure_with(fmt::format("the reply to {} differs", excerpt(request)),
                                  std::move(lines), value);
    }

    Outcome capture(const ScenarioStep& step, const Node& value) {
        const Node* wanted = step.table.find("capture");
        for (const Node& variable :
             wanted != nullptr ? std::span(wanted->children) : std::span<const Node>()) {
            const Node* found = find_field(
                value, step.verb == Verb::api ? variable.text : line().path_in(variable));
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
    const fix::Vocabulary& vocabulary_;
    ApiClient api_;
    std::map<std::pair<std::string, Protocol>, std::unique_ptr<Line>> lines_;
    std::map<std::string, Line*> open_;
    std::map<std::string, Heard> put_off_;
    std::string first_connection_;
    std::string name_;  // of the connection that the step is about
    std::optional<std::string> last_writer_;
    bool has_api_ = target_.http.port != 0 && !target_.is_http_guessed;
    Variables variables_;
    std::optional<std::int64_t> now_;  // the latest exchange time seen
};

}  // namespace

std::optional<Failure> play(const Scenario& scenario, const Target& target,
                            const fix::Vocabulary& vocabulary) {
    Player player(target, vocabulary);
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
