// The one place where anything changes. It stamps each command with exchange time, applies and
// records it, and lets the gateways speak only after the batch is committed. All else only reads.
#pragma once

#include <optional>
#include <vector>

#include "matching/engine.hpp"
#include "server/core/control.hpp"
#include "server/core/desk.hpp"
#include "server/core/directory.hpp"
#include "server/core/markets.hpp"
#include "server/core/observer.hpp"
#include "server/system/timekeeper.hpp"
#include "storage/store.hpp"

namespace jxtp {

class Sequencer final : public Timekeeper {
public:
    // The settings must outlive it. Throws StorageError if the database cannot be used.
    Sequencer(const CoreSettings& settings, Machine& machine);

    // They are told in the order in which they were added.
    void add_listener(BatchListener& listener) { listeners_.push_back(&listener); }
    void add_observer(Observer& observer) {
        observers_.push_back(&observer);
        add_listener(observer);
    }

    // Carries out what came due while the server was down, and starts the markets. Call it once,
    // when the observers are there.
    void open();

    // Brings exchange time up to the clock, running each expiry, step, plan and house move at its
    // own time. A long way is covered a slice at each batch, so that clients are served meanwhile.
    void keep_time() override;

    // Exchange time stops there until the next call, so that the caller can act at just that time.
    void pause_at(Expiration time);
    [[nodiscard]] bool is_paused() const { return has_reached_pause_; }

    // Observers hear nothing of a refused command.
    std::optional<Refusal> execute(const Command& command, Origin origin = {});
    std::optional<Refusal> control(const Control& command);

    // Its actions are commands too.
    Desk& desk() { return desk_; }

    // Lets the account's drop copies hear of it.
    void announce(const RefusedOrder& refused);

    // Runs it before the next request or commit. For a caller who may be within another command.
    void defer(const CancelAll& cancel) { deferred_.push_back(cancel); }

    // These are committed with the trades that they tell of.
    void record(const FixSessionRecord& session) { store_.record(session); }
    void record(const SentMessage& message) { store_.record(message); }
    void record(ForgetSent range) { store_.forget_sent(range.session, range.first_seq); }

    // Makes this batch store the time, though nothing else may have changed.
    void note_time();

    void finish_batch();

    // For a store without a thread of its own.
    void step_writer(SteadyTime time) { store_.step_writer(time); }

    // Completes the database, and returns whether it is sound. Nothing may follow.
    bool close();

    // The real time at which there will be work without any input.
    [[nodiscard]] std::optional<Timestamp> next_wake() const;

    [[nodiscard]] Timestamp clock_time() const override {
        return std::max(now_, clock_.time_at(real_now_));
    }
    [[nodiscard]] double speed() const override { return clock_.speed(); }
    [[nodiscard]] bool is_between_instants() const override { return !is_lagging_; }

    [[nodiscard]] const CoreSettings& settings() const { return settings_; }
    [[nodiscard]] const Venue& venue() const { return venue_; }
    [[nodiscard]] const Engine& engine() const { return engine_; }
    [[nodiscard]] const Directory& directory() const { return directory_; }
    [[nodiscard]] const Markets& markets() const { return markets_; }
    [[nodiscard]] const Store& store() const { return store_; }

    [[nodiscard]] bool is_watched(InstrumentId book) const;

private:
    using Problem = std::optional<Refusal>;

    // sequencer.cpp
    [[nodiscard]] std::optional<Expiration> next_due() const;
    void catch_up();
    bool waits_before(Timestamp time);
    void run_next(Expiration due, Expiration limit);
    void end_missed_auctions();
    void cancel_tethered();
    void liquidate();
    void note_clock();
    void record_observers();

    // control.cpp
    Problem carry_out(const AddInstrument& command);
    Problem carry_out(const AddAccount& command);
    Problem carry_out(const SetHalt& command);
    Problem carry_out(const HoldBook& command);
    Problem carry_out(const ReleaseBook& command);
    Problem carry_out(const StartAuction& command);
    Problem carry_out(const StartShock& command);
    Problem carry_out(const SetClock& command);
    Problem carry_out(const Reset& command);
    Problem carry_out(const SaveSnapshot& command);
    Problem carry_out(const RestoreSnapshot& command);
    Problem carry_out(const DropSnapshot& command);
    void seed_holdings(AccountId account);
    void put_back(SavedState state, std::optional<AccountId> account, const Snapshot* snapshot);

    // any_instrument.cpp
    Problem carry_out(const ListOnFirstUse& command);
    Problem carry_out(const PrepareForOrder& command);

    const CoreSettings& settings_;
    Venue venue_;
    Directory directory_;
    Store store_;
    Engine engine_;
    Desk desk_;
    Markets markets_;
    Clock clock_;
    std::optional<Timestamp> noted_clock_;  // as the database has it
    std::vector<BatchListener*> listeners_;
    std::vector<Observer*> observers_;
    std::vector<CancelAll> deferred_;
    Expiration pause_ = Expiration::max();
    bool has_reached_pause_ = false;
    bool is_lagging_ = false;
    bool has_told_failure_ = false;
};

// For market data. Without any_instrument, it only finds.
Result<InstrumentId> find_or_list(Sequencer& sequencer, std::string_view symbol);

}  // namespace jxtp
