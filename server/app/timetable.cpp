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
            throw SettingsError(fmt::format("{}: {}", event.place, detail_of(*lack)));
        }
    }
}

Expiration Timetable::time_of(const TimedCall& event) const {
    const Expiration opened = whole_milliseconds(sequencer_.store().opened());
    return event.at.value_or(sequencer_.venue().counters().markets_began.value_or(opened) +
                             event.after);
}

void Timetable::open() {
    const Store& store = sequencer_.store();
    for (std::size_t index = 0; index < events_.size(); ++index) {
        const Expiration time = time_of(events_[index]);
        if (store.is_new() || time > whole_milliseconds(store.last_change())) {
            coming_.emplace(time, index);
        }
    }
    pause_for_next();
}

// Of those at this very time, a snapshot has all behind it, unless it was an event's.
void Timetable::plan_again(Expiration now, std::string_view snapshot) {
    std::erase_if(coming_, [&](const auto& each) { return !events_[each.second].at; });
    bool are_to_come = snapshot.empty();
    for (std::size_t index = 0; index < events_.size(); ++index) {
        const TimedCall& event = events_[index];
        const Expiration time = time_of(event);
        if (!event.at && (time > now || (time == now && are_to_come && !event.rewinds))) {
            coming_.emplace(time, index);
        }
        are_to_come = are_to_come || (event.saves == snapshot && (event.at || time == now));
    }
}

void Timetable::pause_for_next() {
    sequencer_.pause_at(coming_.empty() ? Expiration::max() : coming_.begin()->first);
}

void Timetable::on_events(const Events& events, Origin /*origin*/) {
    if (const auto* restored = events.first<Restored>();
        restored != nullptr && restored->is_for_all) {
        plan_again(whole_milliseconds(events.time), restored->snapshot);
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
    if (const TimedCall& event = *call_->first; response.status >= 400) {
        log(LogLevel::warning,
            fmt::format("{}: the event {} got {}: {}", event.place, in_quotes(event.call),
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
