#include "server/app/timetable.hpp"

#include <fmt/core.h>

#include "server/system/log.hpp"

namespace jxtp {
namespace {

std::string detail_of(const HttpResponse& problem) {
    const Node document = parse_json(problem.body);
    const Node* detail = document.find("detail");
    return detail != nullptr ? detail->text : "";
}

}  // namespace

Timetable::Timetable(const std::vector<TimedCall>& events, Sequencer& sequencer, HttpPort& http)
    : events_(events), sequencer_(sequencer), http_(http) {
    for (const TimedCall& event : events) {
        if (const std::optional<HttpResponse> lack = http.check_route(event.request)) {
            event.call.refuse(detail_of(*lack));
        }
    }
}

// Every market in the settings begins at the same time.
Expiration Timetable::beginning() const {
    return sequencer_.settings().instruments.empty()
               ? whole_milliseconds(sequencer_.store().opened())
               : sequencer_.markets().walk_began(InstrumentId{});
}

void Timetable::open() {
    const Store& store = sequencer_.store();
    plan(store.is_new() ? Expiration::min()
                        : whole_milliseconds(store.last_change()) + std::chrono::milliseconds(1),
         false);
    pause_for_next();
}

void Timetable::plan(Expiration earliest, bool only_relative) {
    std::erase_if(coming_, [&](const auto& each) { return !events_[each.second].at; });
    for (std::size_t index = 0; index < events_.size(); ++index) {
        const TimedCall& event = events_[index];
        const Expiration time = event.at.value_or(beginning() + event.after);
        if (time >= earliest && !(event.at && only_relative)) {
            coming_.emplace(time, index);
        }
    }
}

void Timetable::pause_for_next() {
    sequencer_.pause_at(coming_.empty() ? Expiration::max() : coming_.begin()->first);
}

void Timetable::on_events(const Events& events, Origin /*origin*/) {
    if (const auto* restored = events.first<Restored>();
        restored != nullptr && restored->is_for_all) {
        plan(
            whole_milliseconds(events.time) + std::chrono::milliseconds(restored->is_reset ? 0 : 1),
            true);
        if (!sequencer_.is_paused()) {
            pause_for_next();
        }
    }
}

// Returns whether no call is under way any more.
bool Timetable::finish_call() {
    if (!call_) {
        return true;
    }
    HttpResponse& response = call_->second;
    if (response.next_slice) {
        auto slice = std::exchange(response.next_slice, {});
        if (!slice(response)) {
            response.next_slice = std::move(slice);
            return false;
        }
    }
    if (const Node& call = call_->first->call; response.status >= 400) {
        log(LogLevel::warning,
            fmt::format("{}: the event {} got {}: {}", call.place, in_quotes(call.text),
                        response.status, detail_of(response)));
    }
    call_.reset();
    return true;
}

void Timetable::before_commit() {
    constexpr int calls_per_batch = 100;
    for (int calls = 0; calls < calls_per_batch && sequencer_.is_paused() && finish_call();
         ++calls) {
        if (coming_.empty() || coming_.begin()->first > whole_milliseconds(sequencer_.now())) {
            pause_for_next();
            continue;
        }
        const TimedCall& event = events_[coming_.extract(coming_.begin()).value().second];
        sequencer_.note_time();
        call_.emplace(&event, http_.respond(event.request, true));
    }
}

}  // namespace jxtp
