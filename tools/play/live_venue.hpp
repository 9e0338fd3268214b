// The venue's end of a playback in one protocol, without sockets. It keeps the live session going,
// and knows how the live client's ids and numbers stand to the log's.
#pragma once

#include <memory>

#include "tools/logs/field_values.hpp"
#include "tools/play/cues.hpp"

namespace jxtp {

class LiveVenue {
public:
    // It is given each application message, and may have the venue answer at once.
    using Listener = std::function<void(std::string_view)>;

    virtual ~LiveVenue() = default;

    virtual void connect(bool is_websocket, Timestamp now) = 0;
    virtual void disconnect() = 0;
    virtual void receive(std::string_view bytes, Timestamp now) = 0;

    // To be called every second.
    virtual void tick(Timestamp now) = 0;

    // The caller removes what it has written.
    virtual std::string& output() = 0;

    // Whether the client can be answered.
    [[nodiscard]] virtual bool is_ready() const = 0;

    // Whether the connection is to be closed, once the output is written.
    [[nodiscard]] virtual bool is_over() const = 0;

    // Each difference has the log's value first. If there are none, the live ids are taken over.
    virtual std::vector<FieldDifference> compare(const Cue& request, std::string_view live) = 0;

    virtual void answer(const Cue& cue, Timestamp now) = 0;

    // Without a reason, it does not even log out.
    virtual void hang_up(std::string_view reason, Timestamp now) = 0;

    // Such as "NewOrderSingle (D)".
    virtual std::string name_of(std::string_view message) = 0;
};

struct LiveVenueParts {
    const LoggedSession& session;
    const fix::Vocabulary& vocabulary;
    const std::vector<std::string>& ignored;
    bool keeps_times;
    LiveVenue::Listener listener;
};

// Throws SettingsError for an ignored field that FIX does not have.
[[nodiscard]] std::unique_ptr<LiveVenue> live_fix_venue(LiveVenueParts parts);
[[nodiscard]] std::unique_ptr<LiveVenue> live_jxtp_venue(LiveVenueParts parts);

}  // namespace jxtp
