// The one place where anything changes. It stamps each command with exchange time, applies and
// records it, and lets the gateways speak only after the batch is committed.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "matching/engine.hpp"
#include "server/core/clock.hpp"
#include "server/core/directory.hpp"
#include "server/core/house.hpp"
#include "storage/store.hpp"

namespace jxtp {

class Peer;

// Whose request a command is, so that its gateway can answer it.
struct Origin {
    const Peer* peer = nullptr;
};

class Observer {
public:
    virtual ~Observer() = default;

    // The events are not committed yet: prepare what they call for, but send nothing.
    virtual void on_events(const Events& /*events*/, Origin /*origin*/) {}

    // Every observer has seen the events, so a command that they call for may follow.
    virtual void after_events() {}

    // The last chance to prepare something in this batch.
    virtual void before_commit() {}

    // The real time at which it wants a batch, even without any input.
    [[nodiscard]] virtual std::optional<Timestamp> next_wake() const { return std::nullopt; }

    // Send what was prepared.
    virtual void on_commit() {}

    // What was prepared never happened. Comes once; from then on, refuse every request.
    virtual void on_storage_failure(const Refusal& /*failure*/) {}

    // Whether somebody would see each of the house's moves in this book.
    [[nodiscard]] virtual bool is_watching(InstrumentId /*book*/) const { return false; }
};

class Sequencer {
public:
    // Throws StorageError if the database cannot be used.
    Sequencer(const Settings& settings, RealClock real_clock);

    // They are told in the order in which they were added.
    void add_observer(Observer& observer) { observers_.push_back(&observer); }

    // Carries out what came due while the server was down, and starts the markets. Call it once,
    // when the observers are there.
    void open();

    // Brings exchange time up to the clock, running each expiry, step and house move at its own
    // time. A long way is covered a slice at each batch, so that clients are served meanwhile.
    void keep_time();

    // Forward only. now() follows, by the end of this batch or a later one.
    void set_clock(Timestamp time);

    [[nodiscard]] Timestamp now() const { return now_; }
    [[nodiscard]] Timestamp clock_time() const { return std::max(now_, clock_.time_at(real_now_)); }
    [[nodiscard]] Timestamp real_now() const { return real_now_; }  // as of keep_time()
    [[nodiscard]] const Clock& clock() const { return clock_; }

    // The real time at which there will be work without any input.
    [[nodiscard]] std::optional<Timestamp> next_wake() const;

    // Observers hear nothing of a refused command.
    std::optional<Refusal> execute(const Command& command, Origin origin = {});

    // Runs it before the next request or commit. For a caller who may be within another command.
    void defer(const CancelAll& cancel) { deferred_.push_back(cancel); }

    [[nodiscard]] bool is_closed(InstrumentId instrument) const {
        return closed_.contains(instrument);
    }
    [[nodiscard]] Result<std::size_t> count_all(const CancelAll& filter) const {
        return engine_.count_all(filter);
    }
    [[nodiscard]] Result<const Order*> find_open(AccountId account,
                                                 std::string_view client_id) const {
        return engine_.find_open(account, client_id);
    }

    // Opens or closes the market as its hours say, and gives the house its path anew.
    void start_market(InstrumentId instrument);

    // Has the house show its current move, unless it is frozen, and go on from there.
    void requote(InstrumentId instrument);

    // For a market whose state is as it was at `then`: lets it trade if it has opened since.
    void resume_if_opened(InstrumentId instrument, Timestamp then);

    // Gives the account those of its starting positions that it has never had.
    void seed_positions(AccountId account);

    void finish_batch();

    // Completes the database, and returns whether it is sound. Nothing may follow.
    bool close();

    [[nodiscard]] const Venue& venue() const { return venue_; }
    Directory& directory() { return directory_; }
    House& house() { return house_; }
    Store& store() { return store_; }

private:
    [[nodiscard]] std::optional<Expiration> next_due() const;
    [[nodiscard]] Expiration next_appointment() const;
    [[nodiscard]] bool is_watched(InstrumentId instrument) const;
    void keep_hours(InstrumentId instrument);
    void catch_up();
    void run_until(Timestamp horizon);
    void note_clock();

    RealClock real_clock_;
    Timestamp real_now_;
    Venue venue_;
    Directory directory_;
    Store store_;
    Engine engine_;
    House house_;
    Clock clock_;
    Timestamp now_;
    std::optional<Timestamp> noted_clock_;  // as the database has it
    std::vector<Observer*> observers_;
    std::set<std::pair<Expiration, InstrumentId>> bells_;  // when markets open or close
    std::set<InstrumentId> closed_;
    std::vector<CancelAll> deferred_;
    bool is_lagging_ = false;
    bool has_told_failure_ = false;
};

}  // namespace jxtp
