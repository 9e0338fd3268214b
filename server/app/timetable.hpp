// Makes the control calls that the settings list as events, each at its exchange time.
#pragma once

#include <set>

#include "server/app/read_events.hpp"
#include "server/core/sequencer.hpp"
#include "server/monitor/http_port.hpp"

namespace jxtp {

class Timetable final : public Observer {
public:
    // Throws SettingsError for an event whose route does not exist.
    Timetable(const std::vector<TimedCall>& events, Sequencer& sequencer, HttpPort& http);

    // Those that came due while the server was down are made now.
    void open();

    // A reset begins the markets again, and with them the events that count from their beginning.
    void on_events(const Events& events, Origin origin) override;
    void before_commit() override;

private:
    [[nodiscard]] Expiration time_of(const TimedCall& event) const;
    void plan_again(Expiration now, std::string_view snapshot);
    void pause_for_next();
    [[nodiscard]] bool finish_call();

    const std::vector<TimedCall>& events_;
    Sequencer& sequencer_;
    HttpPort& http_;
    std::set<std::pair<Expiration, std::size_t>> coming_;
    std::optional<std::pair<const TimedCall*, HttpResponse>> call_;  // that is under way
};

}  // namespace jxtp
