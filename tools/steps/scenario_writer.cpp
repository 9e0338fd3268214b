#include "tools/steps/scenario_writer.hpp"

#include <fmt/core.h>

#include "tools/common/files.hpp"
#include "tools/steps/fix_steps.hpp"
#include "tools/steps/jxtp_steps.hpp"
#include "tools/steps/recorded_settings.hpp"
#include "tools/steps/scenario_text.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

std::int64_t recorded_connection(const LogEntry& entry, std::int64_t otherwise) {
    return entry.stamp && entry.is_recorded() ? entry.stamp->connection : otherwise;
}

class ScenarioWriter {
public:
    ScenarioWriter(Survey& survey, const Foresight& foresight, const fix::Vocabulary& vocabulary,
                   ScenarioText& text)
        : survey_(survey), foresight_(foresight), fix_steps_(vocabulary, foresight), text_(text) {}

    void add(const LogEntry& entry, const Placing& placing) {
        const std::optional<Speaker> speaker = survey_.speaker_of(entry, placing);
        if (!survey_.is_in_run(entry)) {
            return;
        }
        text_.turn_to(entry);
        text_.turn_to(speaker.value_or(Speaker{}).session);
        if (entry.is_note() && entry.json) {
            add_note(*entry.json, entry, speaker.has_value());
        } else if (speaker && !is_stopped_) {
            entry.protocol == Protocol::fix ? add_fix(entry, placing, speaker->is_client)
                                            : add_jxtp(entry, placing);
        }
    }

private:
    ScenarioText::Link& link() { return text_.link(); }

    void add_note(Json note, const LogEntry& entry, bool is_of_session) {
        const Text kind = note["note"];
        if (kind == "start") {
            start(note);
        } else if (kind == "stop") {
            text_.close_all();
            is_stopped_ = true;
        } else if (kind == "call" && !note["call"].starts_with("POST /api/clock")) {
            add_call(note, foresight_.refusal_of(entry));
        } else if (kind == "close" && is_of_session &&
                   link().connection == recorded_connection(entry, 0)) {
            note["by"] == "server" ? text_.expect_close() : text_.close();
        }
    }

    void add_call(Json note, std::optional<std::int64_t> refusal) {
        constexpr Text sessions = " /api/sessions/";
        std::string call(note["call"]);
        if (const std::size_t found = call.find(sessions); found != Text::npos) {
            const std::size_t start = found + sessions.size();
            const std::string id = call.substr(start, call.find('/', start) - start);
            const std::int64_t own = text_.id_of(parse_integer(id).value_or(0));
            if (own == 0) {
                return;  // the scenario has no such connection
            }
            call.replace(start, id.size(), std::to_string(own));
        }
        // The scenario's numbers are not the log's, so its sessions then start afresh.
        were_numbers_set_ = were_numbers_set_ || call.find(" /api/fix/sessions") != Text::npos;
        text_.step(call_in(note, call) + (refusal ? fmt::format(R"(,"status":{})", *refusal) : ""));
    }

    void start(Json note) {
        is_stopped_ = false;
        if (text_.has_begun()) {
            text_.restart();
            text_.comment("The server was restarted here.");
            for (const std::string& members : restart_in(note)) {
                text_.step(members);
            }
            return;
        }
        if (note["is_new"] != "true") {
            constexpr Text warning =
                "the run began on an existing database, and the scenario begins on a new one";
            complain(warning);
            text_.comment(warning);
        }
        const auto [line, start_ms] = server_step_in(note);
        text_.begin_recording(line, start_ms);
    }

    void add_jxtp(const LogEntry& entry, const Placing& placing) {
        const bool starts_midway = text_.session().starts_midway;
        if (const std::int64_t connection = recorded_connection(entry, placing.connection);
            link().connection != connection) {
            text_.open(connection, starts_midway ? R"(,"account":"demo")" : "");
        }
        if (!link().is_open || (!entry.json && !entry.stamp)) {
            return;
        }
        if (placing.is_from_client) {
            add_jxtp_request(entry, placing);
        } else if (!entry.json) {
            text_.expect("expect", R"({"type":"garbled"})");
        } else if (link().has_asked || !starts_midway) {
            add_jxtp_answer(*entry.json, placing);
        }
    }

    void add_jxtp_answer(Json message, const Placing& placing) {
        if (message["type"] == "hello" || JxtpSteps::comes_by_itself(message)) {
            return;
        }
        auto [pattern, verb, capture] =
            jxtp_steps_.received(message, fmt::format("{} {}", placing.connection, message["for"]));
        if (message["code"] == "1" || message["code"] == "4") {  // they quote places and numbers
            remove_keys(pattern, {"reason", "expected"});
        }
        text_.expect(verb, to_json(pattern) + capture);
    }

    void add_jxtp_request(const LogEntry& entry, const Placing& placing) {
        const std::int64_t seq = parse_integer(entry.json ? (*entry.json)["seq"] : "").value_or(-1);
        if (!entry.json || seq < 0 || seq == INT64_MAX) {
            text_.send(as_literal(std::string(entry.text)));
            return;
        }
        const bool is_in_turn =
            seq == link().next_seq || (text_.session().starts_midway && !link().has_asked);
        link().next_seq = std::max(link().next_seq, seq + 1);
        if (equal_ignoring_case((*entry.json)["type"], "beat") && is_in_turn) {
            ++link().skipped_beats;
            return;
        }
        try {
            text_.send(jxtp_request(
                *entry.json, placing,
                is_in_turn ? std::nullopt
                           : std::optional(std::max<std::int64_t>(seq - link().skipped_beats, 0))));
        } catch (const SettingsError&) {  // a key is there twice
            text_.send(as_literal(std::string(entry.text)));
        }
    }

    // The scenario adds an envelope, so only one that was wrong is kept.
    std::string jxtp_request(Json json, const Placing& placing,
                             std::optional<std::int64_t> wrong_seq) {
        Node message = jxtp_steps_.sent(json, fmt::format("{} {}", placing.connection, json["seq"]),
                                        text_.now_ms(json["time"]));
        const bool signs = equal_ignoring_case(json["type"], "auth") && json.find("key") &&
                           !foresight_.is_refused(placing);
        const std::optional<Json> time = json.find("time");
        remove_keys(message, {"seq", "nano", "lockstep"});
        if (signs) {
            remove_keys(message, {"key"});
        }
        if (!time) {
            message.children.push_back({.kind = Node::Kind::bare, .key = "time", .text = "null"});
        } else if (time->kind() == JsonKind::number) {
            remove_keys(message, {"time"});
        }
        if (wrong_seq) {
            message.children.push_back(
                {.kind = Node::Kind::bare, .key = "seq", .text = std::to_string(*wrong_seq)});
        }
        return to_json(message) + (signs ? R"(,"sign":true)" : "");
    }

    void add_fix(const LogEntry& entry, const Placing& placing, bool is_client) {
        if (placing.arrival == Arrival::unreadable || placing.arrival == Arrival::copy) {
            return;
        }
        const fix::Message& message = entry.fields;
        const Text type = message.type();
        const std::int64_t connection = recorded_connection(entry, 0);
        if (is_client && type == "A") {
            log_on(message, connection, foresight_.is_refused(placing));
            return;
        }
        if (const LoggedSession& session = text_.session();
            !link().has_been_open && session.starts_midway && is_client) {
            text_.open(
                connection,
                fmt::format(R"({},"secret":"","logon":{{"BeginString":{},"TargetCompID":{}}})",
                            fix_login(), as_literal(session.begin_string),
                            as_literal(session.venue)));
        }
        if (link().is_open && link().connection == connection &&
            (!fix::is_session_type(type) || type == "3" || type == "5")) {
            is_client ? add_fix_request(message, placing) : add_fix_answer(entry, placing);
        }
    }

    void add_fix_request(const fix::Message& message, const Placing& placing) {
        if (!fix::is_session_type(message.type())) {
            text_.send(fix_steps_.sent(message, placing.arrival,
                                       text_.now_ms(message[tag::sending_time])));
        } else if (message.type() == "5" && !std::exchange(link().is_logging_out, true)) {
            text_.send(R"({"MsgType":"5"})");
        }
    }

    void add_fix_answer(const LogEntry& entry, const Placing& placing) {
        // Another venue's reasons for ending the session will not come again.
        if (entry.fields.type() == "5" && !std::exchange(link().is_logging_out, true) &&
            !text_.is_recording()) {
            text_.close();
        } else if (const std::optional<std::string> rest =
                       fix_steps_.received(entry, placing.arrival)) {
            if (placing.is_prompted && text_.is_recording()) {
                text_.send(R"({"MsgType":"1","TestReqID":"gap"})");
            }
            text_.expect("expect", *rest);
        }
    }

    [[nodiscard]] std::string fix_login() const {
        return R"(,"protocol":"fix","account":)" + as_literal(text_.session().client);
    }

    void log_on(const fix::Message& logon, std::int64_t connection, bool is_refused) {
        const bool has_password = logon.find(tag::password) || logon.find(tag::raw_data);
        const bool resets =
            link().has_been_open && (were_numbers_set_ || logon.flag(tag::reset_seq_num_flag) ||
                                     logon[tag::msg_seq_num] == "1");
        if (!is_refused) {
            text_.open(connection, fmt::format(R"({}{},"logon":{})", fix_login(),
                                               has_password ? "" : R"(,"secret":"")",
                                               fix_steps_.logon(logon, resets)));
        } else if (text_.is_recording()) {
            text_.try_in_vain(connection, fmt::format(R"({},"secret":"wrong","logon":{})",
                                                      fix_login(), fix_steps_.logon(logon, false)));
        }
    }

    Survey& survey_;
    const Foresight& foresight_;
    FixSteps fix_steps_;
    JxtpSteps jxtp_steps_;
    ScenarioText& text_;
    bool is_stopped_ = false;
    bool were_numbers_set_ = false;
};

}  // namespace

ExitStatus write_scenario(const std::string& path, const SessionChoice& choice,
                          const fix::Vocabulary& vocabulary) {
    const LogFile file(path);
    Foresight foresight;
    Survey survey(file, vocabulary, choice, [&](const LogEntry& entry, const Placing& placing) {
        foresight.observe(entry, placing);
    });
    ScenarioText text(survey);
    ScenarioWriter writer(survey, foresight, vocabulary, text);
    text.comment(fmt::format("The clients' side of {}.", file.name()));
    for (const std::string& warning : survey.warnings()) {
        complain(warning);
    }
    OrderedLog log(file, vocabulary, [&](const LogEntry& entry, const Placing& placing) {
        writer.add(entry, placing);
    });
    while (log.read_on()) {
        if (!print_piece(text.output())) {
            return ExitStatus::success;
        }
    }
    text.close_all();
    if (!text.has_begun()) {
        complain(fmt::format("no client says anything in {}, so there is nothing to repeat",
                             file.name()));
        return ExitStatus::failure;
    }
    print_piece(text.output(), true);
    return ExitStatus::success;
}

}  // namespace jxtp
