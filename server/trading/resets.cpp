#include "server/trading/resets.hpp"

namespace jxtp {

void Resets::prepare(std::optional<AccountId> account) {
    board_.sessions.complete_answers(account);
    // A client's cancel may be on its way.
    const Venue& venue = sequencer_.venue();
    for (std::size_t index = 0; index < venue.account_count(); ++index) {
        const auto each = static_cast<AccountId>(index);
        if (account.value_or(each) == each) {
            for (const Order* order : venue.orders().open_orders(each)) {
                board_.findings.note_lost_id(each, order->aliases().empty()
                                                       ? order->client_id.view()
                                                       : order->aliases().back());
            }
        }
    }
}

void Resets::reset(const Reset& command) {
    // First, so that no fault keeps a client from hearing of the reset.
    board_.rules.reset(command.account ? std::optional(board_.roster.name_of(*command.account))
                                       : std::nullopt);
    board_.sessions.wake_all();
    prepare(command.account);
    sequencer_.control(command);
    board_.traffic.clear(command.account);
    board_.findings.clear(command.account);
}

std::optional<Refusal> Resets::restore(const RestoreSnapshot& command) {
    prepare(command.account);
    return sequencer_.control(command);
}

}  // namespace jxtp
