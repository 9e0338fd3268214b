// Follows the sequence numbers in a log, and gives its entries in the order in which an application
// gets them: a FIX message that fills a gap goes before those that came early.
#pragma once

#include <deque>
#include <functional>
#include <list>
#include <map>

#include "protocol/logs/log_scanner.hpp"

namespace jxtp {

enum class Arrival : std::uint8_t {
    in_turn,
    early,       // it leaves a gap
    late,        // it fills one
    copy,        // of one that has come, and marked so
    too_low,     // the same without a mark
    unreadable,  // its reader must have discarded it
};

struct Placing {
    std::int64_t number = 0;  // among the log's messages, from 1; a note has that of the last
    Arrival arrival = Arrival::in_turn;
    bool is_prompted = false;  // it is late, and it took a heartbeat or the like to show the gap

    // For JXTP. A connection goes by the number of its first message.
    std::int64_t connection = 0;
    bool is_from_client = false;
};

// A gap that was never filled, or a number that is too low.
struct SequenceFault {
    bool is_gap = true;
    std::int64_t number = 0;  // of the message that shows it
    std::int64_t line = 0;
    std::string description;
};

// Its memory does not grow with the log, so it waits only so long for a gap to be filled.
class Resequencer {
public:
    using Visit = std::function<void(const LogEntry&, const Placing&)>;
    using Report = std::function<void(SequenceFault)>;

    Resequencer(const fix::Vocabulary& vocabulary, Visit visit, Report report = {})
        : vocabulary_(vocabulary), visit_(std::move(visit)), report_(std::move(report)) {}

    void add(const LogEntry& entry);

    // Visits all that waits.
    void flush();

    // The same at the log's end, where the open gaps are reported.
    void finish();

private:
    struct Gap {
        std::int64_t last;
        std::int64_t shown_by;  // a message's number
        std::int64_t line;
        bool is_shown_by_session_message;
    };

    // One direction of a session.
    struct Stream {
        std::string sender{};
        std::optional<std::int64_t> next{};
        std::int64_t first = 0;
        std::int64_t next_if_restarted = -1;  // after a number that was too low
        std::map<std::int64_t, Gap> gaps{};   // by their first numbers
    };

    struct JxtpConnection {
        std::int64_t number = 0;
        Stream from_client{"the client"};
        Stream from_server{"the server"};
    };

    struct Held {
        Placing placing;
        Protocol protocol;
        std::int64_t line;
        std::int64_t offset;
        std::string prefix;
        std::string text;
        std::vector<std::string> problems;
        std::optional<Stamp> stamp;
        bool has_fields;
        std::int64_t missing = 0;  // numbers, just before it
    };

    // What placing a message has found.
    struct Move {
        std::int64_t missing = 0;
        std::int64_t fills_before = 0;  // that message
    };

    Move place_fix(const LogEntry& entry, Placing& placing);
    void place_jxtp(const LogEntry& entry, Placing& placing);
    void place_note(const LogEntry& entry, Placing& placing);
    Move place(Stream& stream, std::int64_t seq, const LogEntry& entry, Placing& placing);
    std::optional<Gap> fill(Stream& stream, std::int64_t first, std::int64_t last);
    void give_up_oldest_gap(Stream& stream);
    void restart(Stream& stream);
    void forget_jxtp_connections();
    void hold(const LogEntry& entry, const Placing& placing, Move move);
    void release_first();

    const fix::Vocabulary& vocabulary_;
    Visit visit_;
    Report report_;
    std::int64_t messages_ = 0;
    std::map<std::string, Stream, std::less<>> fix_streams_;
    std::map<std::int64_t, JxtpConnection> jxtp_connections_;  // by their stamps
    std::deque<std::int64_t> closed_;
    std::string key_;
    std::list<Held> held_;
    std::map<std::int64_t, std::list<Held>::iterator> early_;  // by number
    std::size_t held_bytes_ = 0;
    LogEntry released_;
    JsonParser parser_;
};

}  // namespace jxtp
