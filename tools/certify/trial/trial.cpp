#include "tools/certify/trial/trial.hpp"

#include <fmt/core.h>

#include "server/monitor/call.hpp"
#include "tools/certify/trial/account.hpp"
#include "tools/certify/trial/diagnosis.hpp"
#include "tools/certify/trial/instruction.hpp"
#include "tools/check/variables.hpp"

namespace jxtp::certify {
namespace {

constexpr Duration least_time_to_start{10'000};
constexpr Duration longest_fault{10'000};

// An agreement counts once it has held this long, so that what is on its way can land.
constexpr Duration second_look{25};
constexpr Duration longest_between_looks{200};

std::string detail_of(const HttpResponse& problem) {
    return parse_json(problem.body).require("detail", "a sentence").text;
}

class Trial {
public:
    Trial(const Setup& setup, const Case& subject, const std::filesystem::path& folder)
        : case_(subject), court_(setup, folder, subject) {}

    void run(Outcome& outcome, const std::function<void()>& on_login) {
        try {
            await_login();
            on_login();
            Verb last = Verb::wait;
            for (const Step& step : case_.steps) {
                const bool is_due =
                    !step.is_at_once && step.verb != Verb::wait && last != Verb::rule;
                is_ready_ = is_due ? check() : is_ready_ && last == Verb::rule && !step.is_at_once;
                ++outcome.steps;
                take(step);
                last = step.verb;
            }
            conclude();
        } catch (const Failure& failure) {
            const bool is_missing =
                !court_.story.has_had_connection() && court_.adapter.has_found_no_program();
            outcome.status = is_missing ? Outcome::Status::not_run : Outcome::Status::failed;
            outcome.code = failure.code();
            outcome.cause = failure.what();
            give_account(court_, differences_, outcome);
        }
        outcome.warnings = court_.conduct.warnings();
        court_.adjourn();
    }

private:
    void await_login() {
        const Duration limit = std::max(2 * court_.setup.settle, least_time_to_start);
        if (court_.await(limit, [&] { return court_.stage.client() != nullptr; })) {
            return;
        }
        if (!court_.story.has_had_connection()) {
            throw Failure(never_connected,
                          fmt::format("the client never connected to JXTP_HOST and JXTP_PORT "
                                      "within {}",
                                      in_seconds(limit)));
        }
        throw Failure(never_logged_in,
                      fmt::format("the client connected, but did not log in within {}; it was "
                                  "expected to speak {}, as --protocol says",
                                  in_seconds(limit),
                                  upper_case(protocol_names.at(index_of(court_.setup.protocol)))));
    }

    // Returns false if this is no time to expect agreement. Throws Failure if it does not come.
    bool check() {
        const Stage& stage = court_.stage;
        if (stage.exchange() == nullptr || (stage.is_calm() && !pending_orders().empty())) {
            court_.pause(longest_between_looks);
            return false;
        }
        end_rules([&](const Rule& rule, bool is_for_step) {
            return is_for_step ? rule.hits == 0 : !rule.times;
        });
        Duration deadline{};
        std::int64_t hits = -1;
        std::optional<std::int64_t> agreed_version;
        for (Duration wait = second_look;; court_.pause(wait)) {
            if (std::exchange(hits, rule_hits()) != hits || !stage.is_calm()) {
                await_calm();
                deadline = std::max(
                    deadline, std::min(court_.now(), longest_fault * 6) + court_.setup.settle);
            }
            const bool is_last = court_.now() >= deadline;
            const std::int64_t version = court_.blotter.version();
            const Differences differences =
                court_.blotter.compare(court_.ask(), stage.exchange()->sequencer().venue());
            const bool agrees = differences.empty() && stage.client() != nullptr;
            if (agrees && (agreed_version == court_.blotter.version() || is_last)) {
                court_.story.mark();
                return true;
            }
            if (is_last &&
                (version == court_.blotter.version() || court_.now() > deadline + longest_fault)) {
                fail(differences);
            }
            agreed_version = agrees ? std::optional(version) : std::nullopt;
            wait = agrees ? second_look : std::min(wait * 5 / 4, longest_between_looks);
        }
    }

    void await_calm() {
        if (!court_.await(longest_fault, [&] { return court_.stage.is_calm(); })) {
            end_rules([](const Rule&, bool) { return true; });
        }
    }

    [[noreturn]] void fail(const Differences& differences) {
        differences_ = differences;
        const std::optional<Failure> failure = court_.session_failure();
        throw failure ? Failure(*failure)
                      : diagnose(chief_of(differences), court_.blotter, court_.story);
    }

    // The faults end, and one more trade shows that the client is alive and has read all before it.
    void conclude() {
        if (court_.stage.exchange() == nullptr) {
            suffer(Outage::start);
        }
        if (court_.stage.is_calm()) {
            for (const Ticket* ticket : pending_orders()) {
                use_desk({Verb::desk, "accept"}, *ticket, {});
            }
        }
        check();
        end_rules([](const Rule&, bool) { return true; });
        const std::string ref = "last" + std::to_string(case_.steps.size());
        is_ready_ = true;
        take({Verb::instruct, "order", ref,
              fmt::format(R"({{"instrument":"{}","amount":7,"price":77,"mode":"GTC"}})",
                          closing_instrument)});
        check();
        take({Verb::desk, "fill", ref, "{}"});
        check();
    }

    void take(const Step& step) {
        const Node table = variables().expand(parse_json(step.rest));
        const std::int64_t rule = step.then.empty() ? 0 : add_rule(step.rule(), true);
        switch (step.verb) {
            case Verb::instruct: instructor_.give(step, table, is_ready_); return;
            case Verb::desk:
                for (auto left = table.integer_or("repeat", 1, INT64_MAX, 1); left > 0; --left) {
                    use_desk(step, instructor_.ticket(step.ref), table);
                }
                break;
            case Verb::exchange:
                suffer(enumerator_named<Outage>(step.action, outage_names).value_or(Outage{}));
                break;
            case Verb::rule: add_rule(to_json(*table.find("rule")), false); break;
            case Verb::api: use_api(table); break;
            case Verb::send: send(table); break;
            case Verb::wait: court_.pause(Duration(table.integer_or("wait_ms", 0, INT64_MAX, 0)));
        }
        court_.review();
        end_rules([&](const Rule& each, bool) { return each.id == rule && each.hits == 0; });
    }

    [[nodiscard]] Variables variables() const {
        Variables all;
        const auto set = [&](std::string_view name, std::int64_t value) {
            all.set(std::string(name), {.kind = Node::Kind::bare, .text = std::to_string(value)});
        };
        FixSession session;
        Exchange* exchange = court_.stage.exchange();
        if (exchange != nullptr && !exchange->fix_sessions().all().empty()) {
            session = exchange->fix_sessions().all().rbegin()->second;
        }
        all.set_now(
            epoch_ms(exchange != nullptr ? exchange->sequencer().clock_time() : real_time()));
        set(variable_names[0], session.id);
        set(variable_names[1], session.numbers.next_in);
        set(variable_names[2], session.numbers.next_out);
        return all;
    }

    // Returns its id, or 0 while the exchange is stopped.
    std::int64_t add_rule(const std::string& rule, bool is_for_step) {
        const HttpResponse added = court_.stage.call("POST /api/rules", rule);
        const std::int64_t id = parse_json(added.body).integer_or("id", 0, INT64_MAX, 0);
        rules_[id] = is_for_step;
        return id;
    }

    // Of the case's own.
    void end_rules(const std::function<bool(const Rule&, bool is_for_step)>& is_over) {
        std::vector<std::int64_t> ids;
        for_each_rule([&](const Rule& rule) {
            if (is_over(rule, rules_[rule.id])) {
                ids.push_back(rule.id);
            }
        });
        for (const std::int64_t id : ids) {
            court_.stage.call(fmt::format("DELETE /api/rules/{}", id));
        }
    }

    void for_each_rule(const std::function<void(const Rule&)>& visit) const {
        if (Exchange* exchange = court_.stage.exchange()) {
            for (const auto& rule : exchange->board().rules.rules()) {
                if (rules_.contains(rule->id)) {
                    visit(*rule);
                }
            }
        }
    }

    [[nodiscard]] std::int64_t rule_hits() const {
        std::int64_t hits = 0;
        for_each_rule([&](const Rule& rule) { hits += rule.hits; });
        return hits;
    }

    [[nodiscard]] std::vector<const Ticket*> pending_orders() const {
        std::vector<const Ticket*> tickets;
        for (const Ticket& ticket : court_.blotter.tickets()) {
            if (!ticket.orders.empty() && ticket.orders.back().is_pending) {
                tickets.push_back(&ticket);
            }
        }
        return tickets;
    }

    // What the client has done with its order may leave no room for the action.
    void use_desk(const Step& step, const Ticket& ticket, const Node& table) {
        const bool revises = step.action == "bust" || step.action == "correct";
        const auto fill = static_cast<std::size_t>(
            table.integer_or("trade", 1, INT64_MAX, std::ssize(ticket.executions)));
        if (ticket.orders.empty() || (revises && (fill == 0 || fill > ticket.executions.size()))) {
            return;
        }
        const std::string body = json_object([&](JsonWriter& json) {
            json.key("action").string(step.action).key("account").string(court_.setup.account);
            revises ? json.key("trade").string(ticket.executions[fill - 1])
                    : json.key("order").string(ticket.orders.back().id);
            for (const Node& each : table.children) {
                if (each.key != "trade" && each.key != "repeat") {
                    json.escaped_key(each.key).raw(to_json(each));
                }
            }
        });
        if (const HttpResponse response = court_.stage.call("POST /api/desk", body);
            response.status == 400) {
            court_.conduct.warn("step_skipped",
                                fmt::format("{}: {}", step.to_json(), detail_of(response)));
        }
    }

    void use_api(const Node& table) {
        const std::string& route = table.find("api")->text;
        const Node* body = table.find("body");
        court_.story.tell(fmt::format("The case called {}{}.", route,
                                      body != nullptr ? " with " + to_json(*body) : ""));
        if (const HttpResponse response =
                court_.stage.call(route, body != nullptr ? to_json(*body) : "");
            response.status >= 400) {
            throw std::runtime_error(fmt::format("{} was refused: {}", route, detail_of(response)));
        }
    }

    void suffer(Outage outage) {
        Stage& stage = court_.stage;
        if ((stage.exchange() == nullptr) != (outage == Outage::start)) {
            return;
        }
        constexpr std::array<std::string_view, outage_names.size()> words{
            "broke the connection", "restarted", "crashed and restarted", "stopped", "started"};
        court_.story.note_outage(words.at(index_of(outage)));
        if (outage == Outage::disconnect) {
            stage.exchange()->finish_batch();
            for (const auto& [id, connection] : stage.exchange()->board().sessions.all()) {
                connection->drop();
            }
            return;
        }
        if (outage == Outage::restart || outage == Outage::stop) {
            stage.say_goodbye();
        }
        if (outage != Outage::start) {
            court_.review();
            stage.stop();
            court_.story.note_stop();
            court_.conduct.note_stop();
            rules_.clear();
        }
        if (outage != Outage::stop) {
            stage.start();
        }
    }

    void send(const Node& table) {
        const Connection* client = court_.stage.client();
        if (client == nullptr) {
            return;
        }
        const std::int64_t session = client->info().id;
        const Node& message = *table.find("send");
        const std::size_t place = court_.story.entries().size();
        const HttpResponse response = court_.stage.call(
            fmt::format("POST /api/sessions/{}/send", session), json_object([&](JsonWriter& json) {
                json.key(message.kind == Node::Kind::string ? "text" : "message")
                    .raw(to_json(message));
            }));
        if (response.status == 400) {
            throw std::runtime_error("the case's message cannot be sent: " + detail_of(response));
        }
        court_.review();
        if (place < court_.story.entries().size()) {
            const std::string sent = court_.story.entries()[place].line.summary;
            court_.story.tell(fmt::format("The exchange sent {}.", sent));
            if (const Node* answer = table.find("expect")) {
                await_answer(sent, answer->text, place, session);
            }
        }
    }

    void await_answer(const std::string& sent, const std::string& fields, std::size_t place,
                      std::int64_t session) {
        const auto is_answer = [&](const Entry& entry) {
            return entry.line.lane == Lane::from_client &&
                   std::ranges::all_of(split(fields, '|'), [&](std::string_view field) {
                       return entry.line.text.find(fmt::format("|{}|", field)) != std::string::npos;
                   });
        };
        const auto is_over = [&] {
            const Connection* client = court_.stage.client();
            return client == nullptr || client->info().id != session ||
                   std::ranges::any_of(std::span(court_.story.entries()).subspan(place), is_answer);
        };
        if (!court_.await(court_.setup.settle, is_over)) {
            throw Failure("no_answer",
                          fmt::format("the client did not answer {} with {}", sent, fields));
        }
    }

    const Case& case_;
    Court court_;
    Instructor instructor_{court_};
    std::map<std::int64_t, bool> rules_;  // whether each is a step's `then`
    Differences differences_;
    bool is_ready_ = false;
};

}  // namespace

Outcome run_trial(const Setup& setup, const Case& subject, const std::filesystem::path& folder,
                  const std::function<void()>& on_login) {
    const SteadyTime start = this_machine().steady_time();
    Outcome outcome{subject.name, subject.about};
    try {
        Trial(setup, subject, folder).run(outcome, on_login);
    } catch (const Interruption&) {
        outcome.status = Outcome::Status::skipped;
    } catch (const std::runtime_error& error) {
        outcome.status = Outcome::Status::not_run;
        outcome.cause = error.what();
    }
    outcome.ms = std::chrono::floor<Duration>(this_machine().steady_time() - start).count();
    return outcome;
}

}  // namespace jxtp::certify
