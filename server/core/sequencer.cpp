#include "server/core/sequencer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/calendar.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;

// How long one batch may spend on catching up with the clock.
constexpr auto slice_time = 10ms;

// A clock that runs by itself is noted this far ahead, in real time, so that few batches pay for
// it.
constexpr auto clock_lease = 1s;

Timestamp opening_time(const ClockSettings& clock, Timestamp real_now) {
    const Timestamp time = clock.start.value_or(real_now);
    return clock.mode == ClockMode::manual ? whole_milliseconds(time) : time;
}

// Without a note of the clock, the database is either new or last ran on the real time.
Timestamp earliest_start(const Store& store, Timestamp opening, Timestamp real_now) {
    const bool is_new = store.opened() == opening && store.last_change() == opening;
    return std::max(store.last_change(), store.last_clock().value_or(is_new ? opening : real_now));
}

}  // namespace

Sequencer::Sequencer(const Settings& settings, RealClock real_clock)
    : real_clock_(std::move(real_clock)),
      real_now_(real_clock_()),
      directory_(venue_, settings),
      store_(settings.store, venue_, opening_time(settings.clock, real_now_),
             [this](const Listing& listing) { directory_.recover(listing); }),
      engine_(venue_, &store_),
      house_(store_.opened(), store_.last_change()),
      clock_(settings.clock, real_now_,
             earliest_start(store_, opening_time(settings.clock, real_now_), real_now_)),
      now_(clock_.time_at(real_now_)),
      noted_clock_(store_.last_clock()) {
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
    for (const Market& market : venue_.markets()) {
        keep_hours(market.instrument.id);
    }
    for (std::size_t index = 1; index < venue_.account_count(); ++index) {
        execute(CancelAll{.account = static_cast<AccountId>(index), .tether = earlier_connection});
    }
    execute(PassTime{});
    for (const Market& market : venue_.markets()) {
        start_market(market.instrument.id);
        resume_if_opened(market.instrument.id, store_.last_change());
    }
    for (std::size_t account = 0; account < venue_.account_count(); ++account) {
        seed_positions(static_cast<AccountId>(account));
    }
}

void Sequencer::keep_hours(InstrumentId instrument) {
    const Hours& hours = directory_.instrument(instrument).hours;
    if (const std::optional<Expiration> change = hours.next_change(now_)) {
        bells_.emplace(*change, instrument);
    }
    MarketState state = venue_.market(instrument).state;
    if (is_closed(instrument) == hours.is_open(now_)) {
        if (closed_.erase(instrument) == 0) {
            closed_.insert(instrument);
        }
        if (!state.is_halted()) {
            state.phase = is_closed(instrument) ? Phase::closed : Phase::open;
        }
        execute(SetMarket{instrument, state});
    }
}

void Sequencer::start_market(InstrumentId instrument) {
    keep_hours(instrument);
    house_.set_path(instrument, directory_.path(instrument, venue_.market(instrument).state));
    requote(instrument);
}

void Sequencer::requote(InstrumentId instrument) {
    const Market& market = venue_.market(instrument);
    const QuoteHouse move =
        house_.current_move(instrument, market.state, is_closed(instrument), now_);
    if (!market.state.is_frozen()) {
        execute(move);
    }
    house_.follow(market, now_);
}

void Sequencer::resume_if_opened(InstrumentId instrument, Timestamp then) {
    if (!directory_.instrument(instrument).hours.is_open(then) ||
        !venue_.market(instrument).waiting_house_orders.empty()) {
        execute(ResumeTrading{instrument});
    }
}

void Sequencer::seed_positions(AccountId account) {
    std::vector<Position> positions = directory_.starting_positions(account);
    std::erase_if(positions, [](const Position& position) { return position.id.has_value(); });
    execute(SetPositions{positions});
}

void Sequencer::keep_time() {
    real_now_ = real_clock_();
    if (!is_lagging_) {
        catch_up();
    }
}

void Sequencer::set_clock(Timestamp time) {
    if (time > clock_time()) {
        clock_.set(time, real_now_);
    }
    keep_time();
}

// Each stretch is run to its end, so that no client finds one market ahead of another. They grow
// while they are cheap, which they are once the house's steps can be skipped.
void Sequencer::catch_up() {
    while (!deferred_.empty()) {
        for (const CancelAll& cancel : std::exchange(deferred_, {})) {
            execute(cancel);
        }
    }
    const Timestamp target = clock_time();
    if (next_due().value_or(Expiration::max()) > whole_milliseconds(target)) {
        now_ = target;
        is_lagging_ = false;
        return;
    }
    auto last_reading = std::chrono::steady_clock::now();
    const auto deadline = last_reading + slice_time;
    Timestamp::duration stretch = 100ms;
    do {
        stretch = std::min(stretch, target - now_);
        run_until(now_ + stretch);
        const auto began = std::exchange(last_reading, std::chrono::steady_clock::now());
        stretch *= last_reading - began < slice_time / 4 ? 2 : 1;
    } while (now_ < target && last_reading < deadline);
    is_lagging_ = now_ < target;
}

// At one instant orders expire first, then markets open or close, and then the house moves.
void Sequencer::run_until(Timestamp horizon) {
    const Expiration limit = whole_milliseconds(horizon);
    for (auto due = next_due(); due && *due <= limit; due = next_due()) {
        now_ = std::max<Timestamp>(now_, *due);
        const std::optional<DueOrder> order = venue_.next_due();
        const std::optional<DueMove> move = house_.next_move();
        if (order && order->time == *due) {
            execute(PassTime{});
        } else if (!move || next_appointment() == *due) {
            const InstrumentId instrument = bells_.extract(bells_.begin()).value().second;
            keep_hours(instrument);
            requote(instrument);
            resume_if_opened(instrument, *due - 1ms);
        } else if (is_watched(move->instrument) ||
                   !house_.skip_idle_moves(venue_.market(move->instrument),
                                           std::min(limit, next_appointment() - 1ms))) {
            execute(house_.take_move());
        }
    }
    now_ = horizon;
}

bool Sequencer::is_watched(InstrumentId instrument) const {
    return std::ranges::any_of(observers_,
                               [&](const Observer* each) { return each->is_watching(instrument); });
}

// The next thing due that is not a move of the house.
Expiration Sequencer::next_appointment() const {
    const std::optional<DueOrder> order = venue_.next_due();
    return std::min(order ? order->time : Expiration::max(),
                    bells_.empty() ? Expiration::max() : bells_.begin()->first);
}

std::optional<Expiration> Sequencer::next_due() const {
    const std::optional<DueMove> move = house_.next_move();
    const Expiration due = std::min(next_appointment(), move ? move->time : Expiration::max());
    return store_.failure() || due == Expiration::max() ? std::nullopt : std::optional(due);
}

std::optional<Timestamp> Sequencer::next_wake() const {
    const std::optional<Expiration> due = next_due();
    if (is_lagging_ || !deferred_.empty() || (due && *due <= whole_milliseconds(now_))) {
        return real_now_;
    }
    std::optional<Timestamp> wake =
        due && *due <= whole_milliseconds(end_of_time) ? clock_.real_time_of(*due) : std::nullopt;
    for (const Observer* observer : observers_) {
        if (const std::optional<Timestamp> wanted = observer->next_wake()) {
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
    for (Observer* observer : observers_) {
        observer->on_events(events, origin);
    }
    for (Observer* observer : observers_) {
        observer->after_events();
    }
    return std::nullopt;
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

void Sequencer::finish_batch() {
    real_now_ = real_clock_();
    catch_up();
    for (Observer* observer : observers_) {
        observer->before_commit();
    }
    note_clock();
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
