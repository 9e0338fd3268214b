#include "server/core/sequencer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/calendar.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;

// One batch's share of catching up with the clock, besides two moves of each market. The time only
// matters where moves are dear, as before a crowd of subscribers.
constexpr std::size_t slice_moves = 2000;
constexpr auto slice_time = 10ms;

// A clock that runs by itself is noted this far ahead, in real time, so that few batches pay for
// it.
constexpr auto clock_lease = 1s;

Timestamp opening_time(const ClockSettings& clock, Timestamp real_now) {
    const Timestamp time = clock.start.value_or(real_now);
    return clock.is_manual() ? whole_milliseconds(time) : time;
}

StoreOptions store_options(const CoreSettings& settings, Machine& machine) {
    StoreOptions options = settings.store;
    options.seed = settings.seed;
    options.entropy = machine.entropy();
    return options;
}

// Without a note of the clock, the database is either new or last ran on the real time.
Timestamp earliest_start(const Store& store, Timestamp opening, Timestamp real_now) {
    const bool is_new = store.opened() == opening && store.last_change() == opening;
    return std::max(store.last_change(), store.last_clock().value_or(is_new ? opening : real_now));
}

}  // namespace

Sequencer::Sequencer(const CoreSettings& settings, Machine& machine)
    : Timekeeper(machine),
      settings_(settings),
      directory_(venue_, settings),
      store_(store_options(settings, machine), venue_, opening_time(settings.clock, real_now_),
             [this](const Listing& listing) { directory_.recover(listing); }),
      engine_(venue_, &store_),
      desk_(*this, engine_, venue_, store_),
      markets_(*this, House(store_.opened(), store_.last_change())),
      clock_(settings.clock, real_now_,
             earliest_start(store_, opening_time(settings.clock, real_now_), real_now_)),
      noted_clock_(store_.last_clock()) {
    now_ = clock_.time_at(real_now_);
    for (const std::string& warning : store_.warnings()) {
        log(LogLevel::warning, warning);
    }
    if (settings.clock.start && now_ - *settings.clock.start >= 1ms) {
        log(LogLevel::warning,
            fmt::format("the clock goes on from {}, where this database left it, because it never "
                        "goes back; for start_time to apply, name a new file with --data",
                        iso8601(now_)));
    } else if (!settings.clock.start && now_ - real_now_ >= 1min) {
        log(LogLevel::warning,
            fmt::format("the clock goes on from {}, where this database left it, because it never "
                        "goes back; for the real time, name a new file with --data",
                        iso8601(now_)));
    }
}

void Sequencer::open() {
    engine_.treasury().set_calls_for_margin(false);  // until the house is back in the books
    // A breaker's prices are no reason to write, so its latest may be from long ago.
    for (const Market& market : venue_.markets()) {
        if (const auto& breaker = market.instrument.breaker;
            breaker && now_ - store_.last_change() > breaker->window) {
            venue_.market(market.instrument.id).recent_prices = {};
        }
    }
    end_missed_auctions();
    for (const Market& market : venue_.markets()) {
        markets_.keep_hours(market.instrument.id);
    }
    cancel_tethered();
    execute(PassTime{});
    for (const Market& market : venue_.markets()) {
        markets_.start(market.instrument.id, store_.is_new());
        markets_.resume_if_opened(market.instrument.id, store_.last_change());
    }
    for (std::size_t account = 0; account < venue_.account_count(); ++account) {
        seed_holdings(static_cast<AccountId>(account));
    }
    engine_.treasury().set_calls_for_margin(true);
    execute(PassTime{});
}

void Sequencer::cancel_tethered() {
    for (std::size_t index = 1; index < venue_.account_count(); ++index) {
        execute(CancelAll{.account = static_cast<AccountId>(index), .tether = earlier_connection});
    }
}

// Each ends at its own time, or the day orders that were in it would have expired.
void Sequencer::end_missed_auctions() {
    const Timestamp start = std::exchange(now_, store_.last_change());
    for (const Market& market : venue_.markets()) {
        markets_.plan_end_of_auction(market.instrument.id);
    }
    if (markets_.next_uncrossing() <= whole_milliseconds(start)) {
        cancel_tethered();
    }
    for (Expiration due = markets_.next_uncrossing(); due <= whole_milliseconds(start);
         due = markets_.next_uncrossing()) {
        now_ = std::max<Timestamp>(now_, due - 1ms);
        for (const InstrumentId instrument : markets_.ending_by(due)) {
            markets_.start(instrument);
        }
        now_ = std::max<Timestamp>(now_, due);
        markets_.end_auctions();
    }
    now_ = start;
}

void Sequencer::pause_at(Expiration time) {
    pause_ = time;
    if (std::exchange(has_reached_pause_, false)) {
        catch_up();
    }
}

void Sequencer::note_time() {
    execute(PassTime{});
    store_.record_clock(noted_clock_);
}

void Sequencer::keep_time() {
    real_now_ = machine().real_time();
    if (!is_lagging_) {
        catch_up();
    }
}

// At one instant auctions end first, then orders expire, then come the plans, then markets open or
// close, and then the house moves. A slice ends between two instants, so that no client finds one
// market ahead of another.
void Sequencer::catch_up() {
    while (!deferred_.empty()) {
        for (const CancelAll& cancel : std::exchange(deferred_, {})) {
            execute(cancel);
        }
    }
    liquidate();
    const bool pauses = pause_ <= whole_milliseconds(clock_time());
    const Timestamp target = pauses ? std::max<Timestamp>(now_, pause_) : clock_time();
    const Expiration limit = whole_milliseconds(target);
    const std::size_t most = slice_moves + (2 * venue_.markets().size());
    std::optional<SteadyTime> deadline;
    std::size_t done = 0;
    for (auto due = next_due(); due && *due <= limit; due = next_due(), ++done) {
        if (waits_before(*due)) {
            return;
        }
        bool is_spent = false;
        if (*due > now_ && done > 0) {
            const SteadyTime time = machine().steady_time();
            deadline = deadline.value_or(time + slice_time);
            is_spent = done > most || time > *deadline;
        }
        if (is_spent || (desk_.next_due() == *due && !desk_.prepare_next())) {
            is_lagging_ = true;
            markets_.quote_skipped(now_);
            return;
        }
        run_next(*due, limit);
        liquidate();
    }
    if (!waits_before(target)) {
        now_ = target;
        is_lagging_ = has_reached_pause_ = pauses;
    }
}

// It does not count as lagging, so each request still finds done what the last has made due.
bool Sequencer::waits_before(Timestamp time) {
    if (time <= now_ || !is_held()) {
        return false;
    }
    is_lagging_ = false;
    markets_.quote_skipped(now_);
    return true;
}

void Sequencer::run_next(Expiration due, Expiration limit) {
    const std::optional<DueOrder> order = venue_.next_due();
    const bool is_for_order = order && order->time == due;
    const bool is_planned = !is_for_order && desk_.next_due() == due;
    // A step's fill may set off a stop, which needs the book as it is just before.
    if (is_planned || (is_for_order && venue_.has_steps_to_come())) {
        now_ = std::max<Timestamp>(now_, due - 1ms);
        markets_.quote_skipped(now_);
    }
    now_ = std::max<Timestamp>(now_, due);
    if (markets_.next_uncrossing() == due) {
        markets_.end_auctions();
    } else if (is_for_order) {
        execute(PassTime{});
    } else if (is_planned) {
        desk_.run_next();
    } else {
        markets_.run_next(limit);
    }
}

void Sequencer::liquidate() {
    while (const std::optional<Command> command = engine_.treasury().next_liquidation()) {
        if (execute(*command, {.is_liquidation = true}) && store_.failure()) {
            return;
        }
    }
}

bool Sequencer::is_watched(InstrumentId book) const {
    return engine_.treasury().is_watching(book) ||
           std::ranges::any_of(observers_,
                               [&](const Observer* each) { return each->is_watching(book); });
}

std::optional<Expiration> Sequencer::next_due() const {
    const std::optional<DueOrder> order = venue_.next_due();
    const Expiration due =
        std::min({order ? order->time : Expiration::max(), desk_.next_due(), markets_.next_due()});
    return store_.failure() || due == Expiration::max() ? std::nullopt : std::optional(due);
}

std::optional<Timestamp> Sequencer::next_wake() const {
    const Expiration due = std::min(next_due().value_or(pause_), pause_);
    if (is_lagging_ || !deferred_.empty() || due <= whole_milliseconds(now_)) {
        return real_now_;
    }
    std::optional<Timestamp> wake =
        due <= whole_milliseconds(end_of_time) ? clock_.real_time_of(due) : std::nullopt;
    for (const BatchListener* listener : listeners_) {
        if (const std::optional<Timestamp> wanted = listener->next_wake()) {
            wake = std::min(*wanted, wake.value_or(*wanted));
        }
    }
    return wake;
}

std::optional<Refusal> Sequencer::execute(const Command& command, Origin origin) {
    if (store_.failure()) {
        return store_.failure();
    }
    // All that was due has happened, so a refused command has nothing else to tell either.
    const Events& events = engine_.apply(command, now_);
    if (events.refusal) {
        return events.refusal;
    }
    store_.record(events);
    desk_.note(events);
    markets_.note(events);
    for (Observer* observer : observers_) {
        observer->on_events(events, origin);
    }
    for (Observer* observer : observers_) {
        observer->after_events();
    }
    return std::nullopt;
}

void Sequencer::announce(const RefusedOrder& refused) {
    // The refusal of an id that is in use would make the first order look dead.
    if (!directory_.copiers_of(refused.order.account).empty() &&
        refused.refusal.code != Code::duplicate_id) {
        for (Observer* observer : observers_) {
            observer->on_refusal(refused);
        }
    }
}

// A restart must begin at or after any time that a client has been told.
void Sequencer::note_clock() {
    if (clock_.is_plain() ? noted_clock_.has_value() : noted_clock_ < now_) {
        noted_clock_ =
            clock_.is_plain()
                ? std::nullopt
                : std::optional(clock_.is_manual() ? now_
                                                   : clock_.time_at(real_now_ + clock_lease));
        store_.record_clock(noted_clock_);
    }
}

bool Sequencer::close() {
    if (noted_clock_ > now_) {
        store_.record_clock(now_);
        record_observers();
        store_.commit();
    }
    store_.close();
    const std::optional<Refusal>& failure = store_.failure();
    if (failure) {
        log(LogLevel::error, failure->reason +
                                 "; keep the database's files together, and the next "
                                 "start recovers all that was acknowledged");
    }
    return !failure;
}

void Sequencer::record_observers() {
    for (Observer* observer : observers_) {
        observer->before_write();
    }
}

void Sequencer::finish_batch() {
    real_now_ = machine().real_time();
    catch_up();
    for (BatchListener* listener : listeners_) {
        listener->before_commit();
    }
    note_clock();
    record_observers();
    store_.commit();
    const std::optional<Refusal>& failure = store_.failure();
    if (failure && !has_told_failure_) {
        has_told_failure_ = true;
        log(LogLevel::error, failure->reason + "; trading has stopped until a restart");
        for (BatchListener* listener : listeners_) {
            listener->on_storage_failure(*failure);
        }
    }
    for (BatchListener* listener : listeners_) {
        listener->on_commit();
    }
}

}  // namespace jxtp
