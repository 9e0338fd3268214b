// One session of a log, as what the client is to say and what the venue answers, a piece at a time.
#pragma once

#include <deque>

#include "tools/logs/survey.hpp"

namespace jxtp {

struct Cue {
    enum class Kind : std::uint8_t {
        request,
        answer,
        hang_up,  // the venue ends the connection; its text is that of a FIX Logout
    };

    Kind kind;
    std::int64_t line;
    std::optional<Timestamp> time;
    std::string text;

    // For JXTP in a recording, which has every number: its seq less those of the beats that are
    // left out. So gaps, repeats and swaps are played too.
    std::optional<std::int64_t> place{};
};

class Cues {
public:
    Cues(const LogFile& file, const fix::Vocabulary& vocabulary, Survey& survey, bool are_timed);

    // Null at the log's end.
    const Cue* current();
    void advance() { cues_.pop_front(); }

private:
    void add(const LogEntry& entry, const Placing& placing);
    void add_fix(const LogEntry& entry, const Placing& placing, bool is_client);
    void add_jxtp(const LogEntry& entry, const Placing& placing);
    Cue& push(Cue::Kind kind, const LogEntry& entry, std::string_view text);

    Survey& survey_;
    bool are_timed_;
    OrderedLog log_;
    std::deque<Cue> cues_;
    std::optional<std::int64_t> connection_;  // by its stamp, while the log shows it logged on
    bool has_begun_ = false;
    std::int64_t skipped_beats_ = 0;
};

}  // namespace jxtp
