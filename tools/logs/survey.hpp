// A first reading of a log: which sessions it has, and which side of each is the venue.
#pragma once

#include "tools/logs/ordered_log.hpp"

namespace jxtp {

// What the user has said of them.
struct SessionChoice {
    std::string venue;     // its CompID
    std::string session;   // its name in the list, or its client's
    std::int64_t run = 0;  // of a recording, from 1; otherwise its last
};

// A FIX session, or the JXTP connections of one account that follow each other.
struct LoggedSession {
    Protocol protocol = Protocol::fix;
    std::string name{};    // unique in the log
    std::string client{};  // a CompID or an account
    std::string venue{};   // a CompID; empty while it is not known
    std::string begin_string{};
    std::int64_t first_line = 0;
    std::int64_t messages = 0;
    std::int64_t logons = 0;  // that were accepted, or JXTP connections
    bool starts_midway = false;
    bool has_ended = false;  // with a Logout or a close
    bool is_chosen = true;
};

// Whose an entry is.
struct Speaker {
    std::size_t session = 0;
    bool is_client = false;
};

class Survey {
public:
    // `observe` sees the entries of every run. Throws SettingsError if there is no session, the
    // choice fits none, or the venue of a chosen one is not known.
    Survey(const LogFile& file, const fix::Vocabulary& vocabulary, const SessionChoice& choice,
           const Resequencer::Visit& observe = {});

    [[nodiscard]] const std::vector<LoggedSession>& sessions() const { return sessions_; }

    // Throws SettingsError, with their list, unless just one is chosen.
    [[nodiscard]] std::size_t only_session() const;

    // What the user should know before relying on the chosen sessions.
    [[nodiscard]] std::vector<std::string> warnings() const;

    [[nodiscard]] bool is_in_run(const LogEntry& entry) const {
        return entry.offset >= run_start_ && entry.offset < run_end_;
    }

    // For the next reading, which must show it every entry. Nothing unless its session is chosen.
    std::optional<Speaker> speaker_of(const LogEntry& entry, const Placing& placing);

private:
    // Which of a FIX session's two CompIDs is the venue's, by ever weaker signs.
    struct Signs {
        std::array<std::string, 2> ids;
        std::optional<std::size_t> answerer{};
        std::optional<std::size_t> caller{};  // whose Logon is not answered yet
        std::array<std::int64_t, 2> venue_like{};
    };

    // A JXTP connection's.
    struct Visit {
        std::int64_t first_line = 0;
        std::int64_t messages = 0;
        std::int64_t last_number = 0;  // of a message that is no beat
        std::string account{};
        bool has_hello = false;
        bool has_spoken = false;
        bool has_ended = false;
    };

    void add(const LogEntry& entry, const Placing& placing);
    void add_note(const LogEntry& entry, const Placing& placing);
    void add_fix(const LogEntry& entry);
    void add_jxtp(const LogEntry& entry, const Placing& placing);
    void settle_fix();
    void settle_jxtp();
    void choose();
    [[nodiscard]] std::string listed(bool are_all) const;
    const std::string& key_of(const fix::Message& message);

    std::string name_;
    SessionChoice choice_;
    std::vector<LoggedSession> sessions_;
    std::vector<Signs> signs_;  // of the FIX sessions, which come first
    std::map<std::string, std::size_t, std::less<>> by_comp_ids_;
    std::map<std::int64_t, Visit> visits_;
    std::map<std::int64_t, std::size_t> by_connection_;
    std::map<std::int64_t, std::size_t> by_stamp_;  // of the FIX connections that are open
    std::string key_;
    std::int64_t runs_ = 0;
    std::int64_t run_start_ = 0;  // in bytes
    std::int64_t run_end_ = INT64_MAX;
    std::int64_t unreadable_ = 0;
    std::int64_t broken_last_line_ = 0;
    std::string damage_;
};

}  // namespace jxtp
