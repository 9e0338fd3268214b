// A scenario as it is written from a log: its steps, its clock and its connections.
#pragma once

#include "tools/logs/survey.hpp"

namespace jxtp {

class ScenarioText {
public:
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

    explicit ScenarioText(const Survey& survey)
        : survey_(survey), links_(survey.sessions().size()) {}

    // The steps that follow are for this entry, and on this session's connection.
    void turn_to(const LogEntry& entry);
    void turn_to(std::size_t session) { session_ = session; }

    Link& link() { return links_.at(session_); }
    [[nodiscard]] const LoggedSession& session() const { return survey_.sessions().at(session_); }

    // The entry's exchange time in a recording, or else the time that its message has.
    [[nodiscard]] std::int64_t now_ms(std::string_view written) const;

    void begin_recording(const std::string& server_step, std::int64_t start_ms);
    [[nodiscard]] bool has_begun() const { return has_begun_; }
    [[nodiscard]] bool is_recording() const { return is_recording_; }

    // These take JSON: a step's members, or the value of its verb and any further members. In a
    // recording the clock is first moved to where it stood.
    void step(const std::string& members);
    void open(std::int64_t connection, const std::string& more);
    void send(const std::string& rest);
    void expect(std::string_view verb, const std::string& rest);

    // A connection that is to be refused.
    void try_in_vain(std::int64_t connection, const std::string& more);

    // The id that the scenario's server gives to this connection of the log's.
    [[nodiscard]] std::int64_t id_of(std::int64_t connection) const;

    // The server numbers its connections from 1 again.
    void restart();

    void expect_close();
    void close();
    void close_all();
    void comment(std::string_view text);

    // The caller removes what it has printed.
    std::string& output() { return out_; }

private:
    [[nodiscard]] std::string quoted_name(std::string_view suffix = "") const;
    void add_line(const std::string& line);
    void step_on_link(const std::string& members);

    const Survey& survey_;
    std::vector<Link> links_;  // by session
    std::size_t session_ = 0;
    std::map<std::int64_t, std::int64_t> ids_;
    std::int64_t connections_ = 0;
    std::optional<std::int64_t> entry_clock_;
    std::optional<std::int64_t> clock_;  // of the scenario's server
    std::optional<Timestamp> entry_time_;
    std::optional<Timestamp> last_time_;  // of a step
    bool has_begun_ = false;
    bool is_recording_ = false;
    std::string out_;
};

}  // namespace jxtp
