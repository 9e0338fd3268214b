// What a reset or a restore means for the connections, beyond the sequencer's command.
#pragma once

#include "server/core/sequencer.hpp"
#include "server/session/switchboard.hpp"

namespace jxtp {

// Add it as an observer before any that asks the rules.
class Resets final : public Observer {
public:
    Resets(Sequencer& sequencer, Switchboard& board) : sequencer_(sequencer), board_(board) {}

    // It also resets the rules, and clears the traffic and the findings.
    void reset(const Reset& command);
    std::optional<Refusal> restore(const RestoreSnapshot& command);

    // The rules are for the test that follows, so the news of a reset must not use them up.
    void on_events(const Events& events, Origin /*origin*/) override {
        board_.rules.set_paused(events.first<Restored>() != nullptr);
    }
    void after_events() override { board_.rules.set_paused(false); }

private:
    void prepare(std::optional<AccountId> account);

    Sequencer& sequencer_;
    Switchboard& board_;
};

}  // namespace jxtp
