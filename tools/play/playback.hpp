// Goes through a session's cues with one live client at a time.
#pragma once

#include "server/net/link.hpp"
#include "tools/common/exit_status.hpp"
#include "tools/play/live_venue.hpp"
#include "tools/play/play.hpp"

namespace jxtp {

// It must outlive its connections.
class Playback {
public:
    Playback(const PlayOptions& options, const LogFile& file, const fix::Vocabulary& vocabulary,
             Survey& survey);

    [[nodiscard]] const LoggedSession& session() const { return session_; }

    // It waits for the last connection to end, which may still have input on its way.
    std::unique_ptr<Peer> accept(Link& link);

    // For after each batch. Returns when it wants the next, if nothing else happens.
    std::optional<Timestamp> work();

    // Once it has an outcome, and has taken leave of the client.
    [[nodiscard]] bool is_done() const { return outcome_ && link_ == nullptr; }

    // If it has none yet, it says where it stood.
    ExitStatus outcome();

private:
    class Client;

    void play_on();
    bool play(const Cue& cue);
    bool hear(const Cue& request);
    bool is_due(const Cue& cue);
    void end(ExitStatus outcome, std::string_view reason);
    void check_presence();
    void let_next_in();
    void settle_rivalry(Link& newcomer);
    void let_go();
    [[nodiscard]] std::string place_of(const Cue& cue) const;

    std::string name_;
    const LoggedSession& session_;
    Cues cues_;
    std::unique_ptr<LiveVenue> venue_;
    Link* link_ = nullptr;
    std::deque<Link*> waiting_;
    bool wants_input_ = false;
    bool has_input_ended_ = false;
    bool is_counted_ = false;  // the connection, among the logons
    std::int64_t logons_ = 0;
    std::deque<std::string> heard_;
    std::size_t heard_bytes_ = 0;
    std::optional<std::pair<Timestamp, Timestamp>> anchor_;  // a time in the log, and the live one
    std::optional<Timestamp> wake_;
    std::optional<Timestamp> goodbye_;
    std::int64_t requests_ = 0;
    std::int64_t answers_ = 0;
    std::optional<ExitStatus> outcome_;
};

}  // namespace jxtp
