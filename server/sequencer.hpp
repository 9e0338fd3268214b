// The one place where anything changes. It stamps each command with exchange time, applies and
// records it, and lets the gateways speak only after the batch is committed.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "matching/engine.hpp"
#include "server/house/house.hpp"
#include "server/settings/settings.hpp"
#include "storage/store.hpp"

namespace jxtp {

class Peer;

// Whose request a command is, so that its gateway can answer it.
struct Origin {
    const Peer* peer = nullptr;
    std::int64_t request = 0;
};

class Observer {
public:
    virtual ~Observer() = default;

    // The events are not committed yet: prepare what they call for, but send nothing.
    virtual void on_events(const Events& events, Origin origin) = 0;

    // Send what was prepared.
    virtual void on_commit() = 0;

    // What was prepared never happened. Comes once; from then on, refuse every request.
    virtual void on_storage_failure(const Refusal& failure) = 0;
};

class Sequencer {
public:
    // Throws StorageError if the database cannot be used.
    Sequencer(const Settings& settings, Timestamp start);

    void add_observer(Observer& observer) { observers_.push_back(&observer); }

    // Moves exchange time on, never back, and runs the expiries and house moves that are due.
    void advance_to(Timestamp time);
    [[nodiscard]] Timestamp now() const { return now_; }
    [[nodiscard]] std::optional<Expiration> next_due() const;

    // Observers hear nothing of a refused command.
    std::optional<Refusal> execute(const Command& command, Origin origin = {});

    void finish_batch();

    // Completes the database, and returns whether it is sound. Nothing may follow.
    bool close();

    [[nodiscard]] const Venue& venue() const { return venue_; }
    Store& store() { return store_; }

private:
    Venue venue_;
    Store store_;
    Engine engine_;
    House house_;
    Timestamp now_;
    std::vector<Observer*> observers_;
    bool has_told_failure_ = false;
};

}  // namespace jxtp
