#include "tools/decode/scenario_writer.hpp"

#include <fmt/format.h>

#include "matching/values/json/writer.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/fix/times.hpp"
#include "server/monitor/log_time.hpp"
#include "tools/common/files.hpp"
#include "tools/decode/fix_steps.hpp"
#include "tools/decode/jxtp_steps.hpp"
#include "tools/decode/recorded_settings.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;
namespace tag = fix::tag;
using Text = std::string_view;

// Long enough for what a changed exchange would send besides.
constexpr int last_silence_ms = 50;

class ScenarioWriter {
public:
    ScenarioWriter(Survey& survey, const Foresight& foresight, const fix::Vocabulary& vocabulary)
        : survey_(survey),
          foresight_(foresight),
          fix_steps_(vocabulary, foresight),
          links_(survey.sessions().size()) {}

    void add(const LogEntry& entry, const Placing& placing) {
        const std::optional<Speaker> speaker = survey_.speaker_of(entry, placing);
        if (!survey_.is_in_run(entry)) {
            return;
        }
        entry_ = &entry;
        if (entry.is_note() && entry.json) {
            add_note(*entry.json, speaker);
        } else if (speaker && !is_stopped_) {
            session_ = speaker->session;
            entry.protocol == Protocol::fix ? add_fix(entry, placing, speaker->is_client)
                                            : add_jxtp(entry, placing);
        }
        entry_ = nullptr;
    }

    void close_all() {
        for (session_ = 0; session_ < links_.size(); ++session_) {
            close();
        }
    }

    void comment(Text text) { out_ += fmt::format("# {}\n", printable(valid_utf8(text))); }
    [[nodiscard]] bool has_steps() const { return has_begun_; }
    std::string& output() { return out_; }

private:
    // A session's connection in the scenario.
    struct Link {
        bool is_open = false;
        bool has_been_open = false;
        bool has_asked = false;
        bool is_logging_out = false;
        std::int64_t connection = 0;  // in the log
        std::int64_t next_seq = 0;    // of JXTP, in the log
        std::int64_t skipped_beats = 0;
    };

    Link& link() { return links_.at(session_); }
    [[nodiscard]] const LoggedSession& session() const { return survey_.sessions().at(session_); }

    void add_line(const std::string& line) { out_ += printable(line) + "\n"; }

    // The clock is first moved to where it stood.
    void step(const std::string& members) {
        if (!std::exchange(has_begun_, true)) {
            add_line(server_step_for(survey_.sessions()));
        }
        const std::optional<std::int64_t> clock =
            entry_ != nullptr && entry_->stamp ? entry_->stamp->clock : std::nullopt;
        if (clock && clock_ && *clock > *clock_) {
            add_line(fmt::format(R"({{"api":"POST /api/clock","body":{{"advance_ms":{}}}}})",
                                 *clock - *clock_));
        }
        clock_ = std::max(clock_, clock);
        add_line("{" + members + "}");
    }

    [[nodiscard]] std::string quoted_name(Text suffix = "") const {
        Node name{.kind = Node::Kind::string, .text = session().name + std::string(suffix)};
        escape_variables(name);
        return to_json(name);
    }

    void step_on_link(const std::string& members) {
        step(links_.size() > 1 ? fmt::format(R"({},"on":{})", members, quoted_name()) : members);
    }

    void expect(Text verb, const std::string& rest) {
        const std::optional<Timestamp> time = time_of(*entry_);
        const auto waited = time && last_time_ ? *time - *last_time_ : 0s;
        // Only a rule's delay is worth waiting for again, where the clock is ours.
        const bool is_slow = waited > 5s && waited < 10min &&
                             (!entry_->is_recorded() || entry_->stamp->clock == clock_);
        last_time_ = time;
        step_on_link(
            fmt::format(R"("{}":{}{})", verb, rest,
                        is_slow ? fmt::format(R"(,"within_ms":{})", 2 * waited / 1ms) : ""));
    }

    void send(const std::string& rest) {
        last_time_ = time_of(*entry_);
        link().has_asked = true;
        step_on_link(R"("send":)" + rest);
    }

    void close() {
        if (std::exchange(link().is_open, false)) {
            if (is_recording_ && !link().is_logging_out) {
                step_on_link(
                    fmt::format(R"("expect_silence":{},"except_quotes":true)", last_silence_ms));
            }
            step_on_link(R"("close":true)");
        }
    }

    void open(std::int64_t connection, const std::string& more) {
        close();
        link() = {.is_open = true, .has_been_open = true, .connection = connection};
        step(fmt::format(R"("connect":{}{})", quoted_name(), more));
    }

    [[nodiscard]] std::int64_t now_ms(Text written) const {
        if (entry_->is_recorded()) {
            return entry_->stamp.value_or(Stamp{}).clock.value_or(0);
        }
        const std::optional<Expiration> sent = fix::parse_timestamp(written);
        return sent ? sent->time_since_epoch().count() : parse_integer(written).value_or(0);
    }

    void add_note(Json note, const std::optional<Speaker>& speaker) {
        const Text kind = note["note"];
        if (kind == "start") {
            start(note);
        } else if (kind == "stop") {
            close_all();
            is_stopped_ = true;
        } else if (kind == "call" && !note["call"].starts_with("POST /api/clock")) {
            const std::optional<std::int64_t> status = foresight_.refusal_of(*entry_);
            step(call_in(note) + (status ? fmt::format(R"(,"status":{})", *status) : ""));
        } else if (kind == "close" && speaker) {
            session_ = speaker->session;
            if (link().connection != entry_->stamp.value_or(Stamp{}).connection) {
                return;
            }
            if (note["by"] == "server" && std::exchange(link().is_open, false)) {
                step_on_link(R"("expect_close":true)");
            }
            close();
        }
    }

    void start(Json note) {
        is_stopped_ = false;
        if (std::exchange(has_begun_, true)) {
            close_all();
            comment("The server was restarted here, and lost the rules that the API had added.");
            return;
        }
        is_recording_ = true;
        if (note["is_new"] != "true") {
            const std::string warning =
                "the run began on an existing database, and the scenario begins on a new one";
            complain(warning);
            comment(warning);
        }
        const auto [line, start_ms] = server_step_in(note);
        clock_ = start_ms;
        add_line(line);
    }

    void add_jxtp(const LogEntry& entry, const Placing& placing) {
        const std::int64_t connection =
            entry.is_recorded() ? entry.stamp.value_or(Stamp{}).connection : placing.connection;
        if (link().connection != connection) {
            // Where the log lacks the login, the scenario's own account stands in.
            open(connection, session().starts_midway ? R"(,"account":"demo")" : "");
        }
        if (!link().is_open || (!entry.json && !entry.stamp)) {
            return;
        }
        if (placing.is_from_client) {
            add_jxtp_request(entry, placing);
        } else if (!entry.json) {
            expect("expect", R"({"type":"garbled"})");
        } else if (const Json json = *entry.json; json["type"] != "hello" &&
                                                  !JxtpSteps::comes_by_itself(json) &&
                                                  (link().has_asked || !session().starts_midway)) {
            auto [pattern, verb, capture] =
                jxtp_steps_.received(json, fmt::format("{} {}", placing.connection, json["for"]));
            if (json["code"] == "1" || json["code"] == "4") {  // they quote places and numbers
                remove_keys(pattern, {"reason", "expected"});
            }
            expect(verb, to_json(pattern) + capture);
        }
    }

    void add_jxtp_request(const LogEntry& entry, const Placing& placing) {
        Node as_it_was{.kind = Node::Kind::string, .text = std::string(entry.text)};
        escape_variables(as_it_was);
        const std::optional<std::int64_t> seq =
            entry.json ? parse_integer((*entry.json)["seq"]) : std::nullopt;
        if (!entry.json || !seq || *seq < 0 || *seq == INT64_MAX) {
            send(to_json(as_it_was));
            return;
        }
        const Json json = *entry.json;
        const bool is_in_turn =
            *seq == link().next_seq || (session().starts_midway && !link().has_asked);
        link().next_seq = std::max(link().next_seq, *seq + 1);
        if (equal_ignoring_case(json["type"], "beat") && is_in_turn) {
            ++link().skipped_beats;
            return;
        }
        try {
            Node message = jxtp_steps_.sent(json, fmt::format("{} {}", placing.connection, *seq),
                                            now_ms(json["time"]));
            const bool signs = equal_ignoring_case(json["type"], "auth") && json.find("key") &&
                               !foresight_.is_refused(placing);
            const bool has_time =
                json.find("time") && json.find("time")->kind() == JsonKind::number;
            remove_keys(message, {"seq", "nano", "lockstep", "key", has_time ? "time" : "seq"});
            add_member(message, "time", "null", !json.find("time"));
            add_member(message, "key", "0",
                       equal_ignoring_case(json["type"], "auth") && json.find("key") && !signs);
            add_member(message, "seq",
                       std::to_string(std::max<std::int64_t>(*seq - link().skipped_beats, 0)),
                       !is_in_turn);
            send(to_json(message) + (signs ? R"(,"sign":true)" : ""));
        } catch (const SettingsError&) {  // a key is there twice
            send(to_json(as_it_was));
        }
    }

    static void add_member(Node& message, const std::string& key, std::string text,
                           bool is_wanted) {
        if (is_wanted) {
            message.children.push_back(
                {.kind = key == "key" ? Node::Kind::string : Node::Kind::bare,
                 .key = key,
                 .text = std::move(text)});
        }
    }

    void add_fix(const LogEntry& entry, const Placing& placing, bool is_client) {
        if (placing.arrival == Arrival::unreadable || placing.arrival == Arrival::copy) {
            return;
        }
        const fix::Message& message = entry.fields;
        const Text type = message.type();
        const std::int64_t connection =
            entry.is_recorded() ? entry.stamp.value_or(Stamp{}).connection : 0;
        if (is_client && type == "A") {
            log_on(message, connection, foresight_.is_refused(placing));
            return;
        }
        if (!link().has_been_open && session().starts_midway && is_client) {
            open(0, fmt::format(R"({},"secret":"","logon":{{"BeginString":{},"TargetCompID":{}}})",
                                fix_login(), json_string(session().begin_string),
                                json_string(session().venue)));
        }
        if (!link().is_open || link().connection != connection ||
            (fix::is_session_type(type) && type != "3" && type != "5")) {
            return;
        }
        if (is_client) {
            add_fix_request(message, placing);
        } else {
            add_fix_answer(entry, placing);
        }
    }

    void add_fix_request(const fix::Message& message, const Placing& placing) {
        if (message.type() == "3") {
            return;
        }
        if (message.type() != "5") {
            send(fix_steps_.sent(message, placing.arrival, now_ms(message[tag::sending_time])));
        } else if (!std::exchange(link().is_logging_out, true)) {
            send(R"({"MsgType":"5"})");
        }
    }

    void add_fix_answer(const LogEntry& entry, const Placing& placing) {
        // Another venue's reasons for ending the session will not come again.
        if (entry.fields.type() == "5" && !std::exchange(link().is_logging_out, true) &&
            !is_recording_) {
            close();
            return;
        }
        if (const std::optional<std::string> rest = fix_steps_.received(entry)) {
            if (placing.is_prompted && is_recording_) {
                send(R"({"MsgType":"1","TestReqID":"gap"})");
            }
            expect("expect", *rest);
        }
    }

    [[nodiscard]] std::string fix_login() const {
        return fmt::format(R"(,"protocol":"fix","account":{})", json_string(session().client));
    }

    void log_on(const fix::Message& logon, std::int64_t connection, bool is_refused) {
        const bool has_password = logon.find(tag::password) || logon.find(tag::raw_data);
        const bool resets = link().has_been_open &&
                            (logon.flag(tag::reset_seq_num_flag) || logon[tag::msg_seq_num] == "1");
        if (!is_refused) {
            open(connection, fmt::format(R"({}{},"logon":{})", fix_login(),
                                         has_password ? "" : R"(,"secret":"")",
                                         fix_steps_.logon(logon, resets)));
        } else if (is_recording_) {
            step(fmt::format(R"("connect":{}{},"secret":"wrong","logon":{},"refused":true)",
                             quoted_name(", refused"), fix_login(),
                             fix_steps_.logon(logon, false)));
        }
    }

    Survey& survey_;
    const Foresight& foresight_;
    FixSteps fix_steps_;
    JxtpSteps jxtp_steps_;
    std::vector<Link> links_;  // by session
    const LogEntry* entry_ = nullptr;
    std::size_t session_ = 0;  // that the entry is of
    std::optional<std::int64_t> clock_;
    std::optional<Timestamp> last_time_;
    bool has_begun_ = false;
    bool is_recording_ = false;
    bool is_stopped_ = false;
    std::string out_;
};

}  // namespace

ExitStatus write_scenario(const std::string& path, const SessionChoice& choice,
                          const fix::Vocabulary& vocabulary) {
    const LogFile file(path);
    Foresight foresight;
    Survey survey(file, vocabulary, choice, [&](const LogEntry& entry, const Placing& placing) {
        foresight.observe(entry, placing);
    });
    ScenarioWriter writer(survey, foresight, vocabulary);
    writer.comment(fmt::format("The clients' side of {}.", file.name()));
    for (const std::string& warning : survey.warnings()) {
        complain(warning);
    }
    OrderedLog log(file, vocabulary, [&](const LogEntry& entry, const Placing& placing) {
        writer.add(entry, placing);
    });
    while (log.read_on()) {
        if (!print_piece(writer.output())) {
            return ExitStatus::success;
        }
    }
    writer.close_all();
    if (!writer.has_steps()) {
        complain(fmt::format("no client says anything in {}, so there is nothing to repeat",
                             file.name()));
        return ExitStatus::failure;
    }
    print_piece(writer.output(), true);
    return ExitStatus::success;
}

}  // namespace jxtp
