// Moves the clock.
#include <fmt/core.h>

#include "matching/values/calendar.hpp"
#include "server/api/routes.hpp"

namespace jxtp {
namespace {

using std::chrono::milliseconds;
using Text = std::string_view;

Timestamp read_new_time(const Node& body, Timestamp now) {
    constexpr std::array<Text, 2> keys{"advance_ms", "set"};
    body.allow_only(keys);
    const Node* set = body.find("set");
    if (set == nullptr) {
        const Node& advance =
            body.require("advance_ms", "milliseconds to move on by, unless set is given");
        return now + milliseconds(advance.integer(0, epoch_ms(end_of_time) - epoch_ms(now) - 1));
    }
    if (body.children.size() > 1) {
        set->refuse("set and advance_ms exclude each other");
    }
    const std::optional<Timestamp> written = parse_iso8601(set->text);
    const Timestamp time =
        written ? *written : Timestamp(milliseconds(set->integer(0, epoch_ms(end_of_time))));
    if (epoch_ms(time) < epoch_ms(now)) {
        set->refuse(fmt::format("set {} is in the past; the clock shows {} and only moves forward",
                                set->text, written ? iso8601(now) : std::to_string(epoch_ms(now))));
    }
    return whole_milliseconds(time);
}

HttpResponse post_clock(ApiCall& call) {
    Sequencer& sequencer = call.sequencer;
    const Timestamp wanted = read_new_time(call.body, sequencer.clock_time());
    Lockstep& lockstep = call.board.lockstep;
    const std::int64_t advance = sequencer.is_lockstep() ? lockstep.begin_advance() : 0;
    sequencer.control(SetClock{wanted});
    const Timestamp time = sequencer.clock_time();
    call.stream.publish(Topic::clock, std::nullopt,
                        [&](JsonWriter& json) { view_clock(json, sequencer, time); });
    HttpResponse response = clock_response(sequencer, time);
    if (sequencer.is_lockstep()) {
        response.is_due = [&lockstep, advance] { return lockstep.finished_advances() > advance; };
    }
    return response;
}

}  // namespace

ApiRoutes clock_routes() {
    return {
        {"POST", "/api/clock", post_clock},
    };
}

}  // namespace jxtp
