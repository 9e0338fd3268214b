// How a gateway, or anybody else, hears what the sequencer does.
#pragma once

#include "matching/trades.hpp"
#include "server/system/batch_listener.hpp"

namespace jxtp {

class Peer;

// Whose request a command is, so that its gateway can answer it.
struct Origin {
    const Peer* peer = nullptr;
};

class Observer : public BatchListener {
public:
    // The events are not committed yet: prepare what they call for, but send nothing.
    virtual void on_events(const Events& /*events*/, Origin /*origin*/) {}

    // Every observer has seen the events, so a command that they call for may follow.
    virtual void after_events() {}

    // For what changes with every message, and need be recorded only once a commit. A restore
    // commits in the middle of a batch, so this may come more than once in one.
    virtual void before_write() {}

    // Whether somebody would see each of the house's moves in this book.
    [[nodiscard]] virtual bool is_watching(InstrumentId /*book*/) const { return false; }
};

}  // namespace jxtp
