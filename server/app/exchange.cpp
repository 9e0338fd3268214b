#include "server/app/exchange.hpp"

#include <fmt/core.h>

#include "matching/values/calendar.hpp"
#include "server/app/exposure.hpp"

namespace jxtp {

Exchange::Exchange(Settings settings, Machine& machine)
    : settings_(std::move(settings)),
      sequencer_(settings_, machine),
      targets_{sequencer_,
               resets_,
               fix_sessions_,
               file_readers_,
               tallies_,
               tape_,
               [this](Link& link) { return accept_jxtp(link); },
               [this](Link& link) { return accept_fix(link, std::nullopt); },
               [this](const AccountSettings& login) { check_exposure(login, settings_); }} {
    tape_.set_stream(http_.stream());
    if (!settings_.events.empty()) {  // first, so that the others send what its calls have caused
        sequencer_.add_observer(timetable_);
    }
    if (!settings_.record.empty()) {
        sequencer_.add_listener(board_.recorder);
    }
    sequencer_.add_listener(board_.sessions);
    for (Observer* observer :
         std::initializer_list<Observer*>{&resets_, &trade_rules_, &fix_sessions_, &tallies_,
                                          &jxtp_, &fix_, &tape_, &market_stream_}) {
        sequencer_.add_observer(*observer);
    }
    if (settings_.clock.mode == ClockMode::lockstep) {
        sequencer_.set_pacer(board_.lockstep);
        sequencer_.add_listener(board_.lockstep);
    }
    for (BatchListener* listener : http_.listeners()) {
        sequencer_.add_listener(*listener);
    }
    // The database may hold accounts that were added while the server was on loopback.
    for (std::size_t index = 1; index < sequencer_.venue().account_count(); ++index) {
        check_exposure(sequencer_.directory().account(static_cast<AccountId>(index)), settings_);
    }
}

void Exchange::open() {
    for (const std::string& warning : settings_.warnings) {
        log(LogLevel::warning, warning);
    }
    for (const auto& rule : board_.rules.rules()) {
        if (const std::optional<std::string> warning = warning_about(*rule, *this)) {
            log(LogLevel::warning, fmt::format("rule {}: {}", rule->id, *warning));
        }
    }
    if (!settings_.record.empty()) {
        begin_recording();
    }
    sequencer_.open();
    timetable_.open();
    sequencer_.finish_batch();
}

void Exchange::begin_recording() {
    const Store& store = sequencer_.store();
    board_.recorder.open(settings_.record);
    board_.recorder.add_note(
        "start", 0,
        fmt::format(R"("seed":{},"start_time":"{}","is_new":{},"settings":{})", settings_.seed,
                    iso8601(store.is_new() ? store.opened() : sequencer_.now()), store.is_new(),
                    settings_.definition));
}

void Exchange::say_goodbye() {
    board_.recorder.add_note("stop", 0);
    for (const auto& [id, connection] : board_.sessions.all()) {
        connection->on_stop();
    }
    sequencer_.finish_batch();
}

std::optional<Refusal> Exchange::lack_of(std::string_view symbol) const {
    if (settings_.any_instrument || sequencer_.venue().lists(symbol)) {
        return std::nullopt;
    }
    return sequencer_.venue().find_instrument(symbol).refusal();
}

}  // namespace jxtp
