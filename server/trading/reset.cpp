#include "server/trading/reset.hpp"

#include <algorithm>
#include <set>

namespace jxtp {
namespace {

// What the state does not have yet, it gets as at the start.
void add_starting_positions(Sequencer& sequencer, SavedState& state,
                            std::optional<AccountId> only) {
    std::set<std::pair<const Account*, const Instrument*>> saved;
    for (const Position& position : state.positions) {
        saved.emplace(position.account, position.instrument);
    }
    for (std::size_t index = 0; index < sequencer.venue().account_count(); ++index) {
        const auto account = static_cast<AccountId>(index);
        if (only.value_or(account) != account) {
            continue;
        }
        for (const Position& position : sequencer.directory().starting_positions(account)) {
            if (!saved.contains({position.account, position.instrument})) {
                state.positions.push_back(position);
            }
        }
    }
}

// Gives the state every market, each with its walk at the step that it had reached at `then`. With
// the house's orders in it, subscribers get one quote, and no empty one first.
void complete_markets(Sequencer& sequencer, SavedState& state, std::optional<Expiration> then) {
    House& house = sequencer.house();
    const Expiration now = whole_milliseconds(sequencer.now());
    std::vector<SavedMarket> markets(sequencer.venue().markets().size());
    for (SavedMarket& saved : state.markets) {
        markets.at(index_of(saved.instrument)) = std::move(saved);
    }
    for (std::size_t index = 0; index < markets.size(); ++index) {
        SavedMarket& market = markets[index];
        market.instrument = static_cast<InstrumentId>(index);
        market.state.walk_began = then ? house.walk_began(market.state) + (now - *then) : now;
        const bool is_closed = sequencer.is_closed(market.instrument);
        if (!market.state.is_halted()) {
            market.state.phase = is_closed ? Phase::closed : Phase::open;
        }
        house.set_path(market.instrument,
                       sequencer.directory().path(market.instrument, market.state));
        const QuoteHouse move = house.current_move(market.instrument, market.state, is_closed, now);
        if (!market.state.is_frozen()) {
            market.house_orders.assign(move.orders.begin(), move.orders.end());
        }
    }
    state.markets = std::move(markets);
}

// A client's cancel may be on its way.
void note_lost_orders(Exchange& exchange, std::optional<AccountId> only) {
    for (std::size_t index = 0; index < exchange.venue().account_count(); ++index) {
        const auto account = static_cast<AccountId>(index);
        if (only.value_or(account) == account) {
            for (const Order* order : exchange.venue().orders().open_orders(account)) {
                exchange.findings.note_lost_id(account, report(*order).latest_id());
            }
        }
    }
}

void put_back(Exchange& exchange, SavedState state, std::optional<AccountId> account,
              const Snapshot* snapshot) {
    Sequencer& sequencer = exchange.sequencer;
    exchange.sessions.complete_answers(account);
    note_lost_orders(exchange, account);
    add_starting_positions(sequencer, state, account);
    if (!account) {
        complete_markets(
            sequencer, state,
            snapshot != nullptr ? std::optional(whole_milliseconds(snapshot->time)) : std::nullopt);
    }
    sequencer.store().replace_history(
        account, snapshot != nullptr ? std::optional(snapshot->id) : std::nullopt);
    // The rules are for the test that follows, so the news of this must not use them up.
    exchange.rules.set_paused(true);
    sequencer.execute(Restore{account, std::move(state)});
    exchange.rules.set_paused(false);
    for (const Market& market : sequencer.venue().markets()) {
        if (!account) {
            sequencer.house().follow(market, sequencer.now());
        }
    }
}

}  // namespace

void reset(Exchange& exchange, std::optional<AccountId> account) {
    // First, so that no fault keeps a client from hearing of the reset.
    exchange.rules.reset(
        account ? std::optional<std::string_view>(exchange.venue().account(*account).name)
                : std::nullopt);
    exchange.sessions.wake_all();
    put_back(exchange, {}, account, nullptr);
    exchange.traffic.clear(account);
    exchange.findings.clear(account);
}

std::optional<Refusal> restore_snapshot(Exchange& exchange, const Snapshot& snapshot,
                                        std::optional<AccountId> account) {
    Sequencer& sequencer = exchange.sequencer;
    Result<SavedState> state = sequencer.store().read_snapshot(snapshot.id, account);
    if (!state) {
        return state.refusal();
    }
    put_back(exchange, std::move(*state), account, &snapshot);
    sequencer.execute(PassTime{});  // expiries and steps keep their times, which may have passed
    if (!account) {
        for (const Market& market : sequencer.venue().markets()) {
            sequencer.resume_if_opened(market.instrument.id, snapshot.time);
        }
    }
    sequencer.store().settle();
    return std::nullopt;
}

}  // namespace jxtp
