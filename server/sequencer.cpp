#include "server/sequencer.hpp"

#include <algorithm>

namespace jxtp {
namespace {

Venue& populate(Venue& venue, const Settings& settings) {
    for (const InstrumentSettings& listing : settings.instruments) {
        venue.add_instrument(listing.instrument);
    }
    for (const AccountSettings& login : settings.accounts) {
        venue.add_account(login.account);
    }
    return venue;
}

}  // namespace

Sequencer::Sequencer(const Settings& settings, Timestamp start)
    : store_(settings.store, populate(venue_, settings), start),
      engine_(venue_, &store_),
      house_(settings.seed, store_.opened(), store_.last_change()),
      now_(store_.last_change()) {
    if (const std::optional<std::string>& warning = store_.warning()) {
        log(LogLevel::warning, *warning);
    }
    for (const Market& market : venue_.markets()) {
        if (const auto& walk = settings.instruments[index_of(market.instrument.id)].market) {
            house_.add_market(market.instrument, *walk);
        }
    }
    advance_to(start);
}

void Sequencer::advance_to(Timestamp time) {
    now_ = std::max(now_, time);
    const Order* expiring = venue_.next_to_expire();
    if (expiring != nullptr && expiring->expiration <= whole_milliseconds(now_)) {
        execute(PassTime{});
    }
    while (const std::optional<QuoteHouse> move = house_.take_move(now_)) {
        execute(*move);
    }
}

std::optional<Expiration> Sequencer::next_due() const {
    if (store_.failure()) {
        return std::nullopt;
    }
    const std::optional<Expiration> move = house_.next_move();
    const Order* expiring = venue_.next_to_expire();
    if (expiring == nullptr) {
        return move;
    }
    return std::min(expiring->expiration, move.value_or(Expiration::max()));
}

std::optional<Refusal> Sequencer::execute(const Command& command, Origin origin) {
    if (store_.failure()) {
        return store_.failure();
    }
    // Time stands still since advance_to(), so a refused command has no expiries to tell either.
    const Events& events = engine_.apply(command, now_);
    if (events.refusal) {
        return events.refusal;
    }
    store_.record(events);
    for (Observer* observer : observers_) {
        observer->on_events(events, origin);
    }
    return std::nullopt;
}

bool Sequencer::close() {
    store_.close();
    const std::optional<Refusal>& failure = store_.failure();
    if (failure) {
        log(LogLevel::error, failure->reason +
                                 "; keep the database's files together, and the next "
                                 "start recovers all that was acknowledged");
    }
    return !failure;
}

void Sequencer::finish_batch() {
    store_.commit();
    const std::optional<Refusal>& failure = store_.failure();
    if (failure && !has_told_failure_) {
        has_told_failure_ = true;
        log(LogLevel::error, failure->reason + "; trading has stopped until a restart");
        for (Observer* observer : observers_) {
            observer->on_storage_failure(*failure);
        }
    }
    for (Observer* observer : observers_) {
        observer->on_commit();
    }
}

}  // namespace jxtp
