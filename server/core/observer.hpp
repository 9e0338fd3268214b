// How a gateway, or anybody else, hears what the sequencer does.
#pragma once

#include "matching/commands.hpp"
#include "matching/trades.hpp"
#include "server/system/batch_listener.hpp"

namespace jxtp {

class Peer;

// Whose request a command is, so that its gateway can answer it.
struct Origin {
    const Peer* peer = nullptr;

    // For a command of the desk's or a rule's: its order, unless it has many, and the rule's
    // `fields` as JSON.
    OrderId order{};
    std::string_view fields{};

    bool is_liquidation = false;

    // For a report. A script causes its order's fills and its unsolicited cancel.
    [[nodiscard]] std::string_view fields_for(const OrderState& reported,
                                              bool may_be_scripted) const {
        if (order != OrderId{} ? reported.id == order : !fields.empty()) {
            return fields;
        }
        const bool is_scripted = may_be_scripted && reported.notes != nullptr &&
                                 (reported.is_held || reported.is_immediate);
        return is_scripted ? reported.notes->script_fields : std::string_view();
    }
};

// A new order that was refused, and so is in no event.
struct RefusedOrder {
    const NewOrder& order;
    const Refusal& refusal;
    std::string_view execution_id{};  // that its own FIX session was told
};

class Observer : public BatchListener {
public:
    // The events are not committed yet: prepare what they call for, but send nothing.
    virtual void on_events(const Events& /*events*/, Origin /*origin*/) {}

    // Only for an account that has a drop copy.
    virtual void on_refusal(const RefusedOrder& /*refused*/) {}

    // Every observer has seen the events, so a command that they call for may follow.
    virtual void after_events() {}

    // For what changes with every message, and need be recorded only once a commit. A restore
    // commits in the middle of a batch, so this may come more than once in one.
    virtual void before_write() {}

    // Whether somebody would see each of the house's moves in this book.
    [[nodiscard]] virtual bool is_watching(InstrumentId /*book*/) const { return false; }
};

}  // namespace jxtp
