// The sequencer's control commands.
#include <set>

#include "server/core/sequencer.hpp"

namespace jxtp {
namespace {

// What the state does not have yet, it gets as at the start.
void add_starting_positions(const Venue& venue, Directory& directory, SavedState& state,
                            std::optional<AccountId> only) {
    std::set<std::pair<const Account*, const Instrument*>> saved;
    for (const Position& position : state.positions) {
        saved.emplace(position.account, position.instrument);
    }
    for (std::size_t index = 0; index < venue.account_count(); ++index) {
        const auto account = static_cast<AccountId>(index);
        if (only.value_or(account) != account) {
            continue;
        }
        for (const Position& position : directory.starting_positions(account)) {
            if (!saved.contains({position.account, position.instrument})) {
                state.positions.push_back(position);
            }
        }
    }
}

void add_opening_cash(const Venue& venue, const Directory& directory, SavedState& state,
                      std::optional<AccountId> only) {
    std::set<std::pair<const Account*, std::string>> saved;
    for (const SavedCash& cash : state.cash) {
        saved.emplace(cash.account, cash.currency);
    }
    for (std::size_t index = only ? index_of(*only) : 1;
         index < (only ? index_of(*only) + 1 : venue.account_count()); ++index) {
        const Account& account = venue.account(static_cast<AccountId>(index));
        for (const auto& [currency, amount] : directory.account(account.id).cash) {
            if (!saved.contains({&account, currency})) {
                state.cash.push_back({&account, currency, 0, Money(amount)});
            }
        }
    }
}

}  // namespace

std::optional<Refusal> Sequencer::control(const Control& command) {
    if (store_.failure()) {
        return store_.failure();
    }
    return std::visit([this](const auto& kind) { return this->carry_out(kind); }, command);
}

Sequencer::Problem Sequencer::carry_out(const AddInstrument& command) {
    const InstrumentSettings& listing = command.listing;
    store_.record(Listing{
        listing.is_automatic ? Listing::Kind::automatic_instrument : Listing::Kind::instrument,
        listing.instrument.symbol, command.definition});
    markets_.begin_walk(directory_.add(listing));
    return std::nullopt;
}

Sequencer::Problem Sequencer::carry_out(const AddAccount& command) {
    if (venue_.account_count() > settings_.max_accounts) {  // the house is not one
        return Refusal{Code::message_limit, "the exchange has reached its max_accounts of " +
                                                std::to_string(settings_.max_accounts)};
    }
    store_.record(Listing{Listing::Kind::account, command.login.account.name, command.definition});
    seed_holdings(directory_.add(command.login));
    return std::nullopt;
}

// Gives the account what it has never had of its opening cash and its starting positions.
void Sequencer::seed_holdings(AccountId account) {
    for (const auto& [currency, amount] : directory_.account(account).cash) {
        if (venue_.cash(account, currency).id == 0) {
            execute(Transfer{account, currency, amount, EntryKind::opening});
        }
    }
    std::vector<Position> positions = directory_.starting_positions(account);
    std::erase_if(positions, [](const Position& position) { return position.id.has_value(); });
    execute(SetPositions{positions});
}

Sequencer::Problem Sequencer::carry_out(const SetHalt& command) {
    markets_.set_halted(command.instrument, command.is_halted);
    return std::nullopt;
}

Sequencer::Problem Sequencer::carry_out(const HoldBook& command) {
    markets_.hold_book(command.instrument, command.orders);
    return std::nullopt;
}

Sequencer::Problem Sequencer::carry_out(const ReleaseBook& command) {
    markets_.release_book(command.instrument);
    return std::nullopt;
}

Sequencer::Problem Sequencer::carry_out(const StartAuction& command) {
    return markets_.start_auction(command);
}

Sequencer::Problem Sequencer::carry_out(const StartShock& command) {
    return markets_.start_shock(command);
}

Sequencer::Problem Sequencer::carry_out(const SetClock& command) {
    if (command.time > clock_time()) {
        clock_.set(command.time, real_now_);
    }
    keep_time();
    return std::nullopt;
}

Sequencer::Problem Sequencer::carry_out(const Reset& command) {
    put_back({}, command.account, nullptr);
    return std::nullopt;
}

Sequencer::Problem Sequencer::carry_out(const SaveSnapshot& command) {
    store_.save_snapshot(command.name, command.account, now_);
    return std::nullopt;
}

Sequencer::Problem Sequencer::carry_out(const DropSnapshot& command) {
    store_.drop_snapshot(command.id);
    return std::nullopt;
}

Sequencer::Problem Sequencer::carry_out(const RestoreSnapshot& command) {
    record_observers();
    Result<SavedState> state = store_.read_snapshot(command.snapshot.id, command.account);
    if (!state) {
        return state.refusal();
    }
    put_back(std::move(*state), command.account, &command.snapshot);
    markets_.end_auctions();
    execute(PassTime{});  // expiries and steps keep their times, which may have passed
    if (!command.account) {
        for (const Market& market : venue_.markets()) {
            markets_.resume_if_opened(market.instrument.id, command.snapshot.time);
        }
    }
    record_observers();
    store_.settle();
    return std::nullopt;
}

void Sequencer::put_back(SavedState state, std::optional<AccountId> account,
                         const Snapshot* snapshot) {
    add_starting_positions(venue_, directory_, state, account);
    add_opening_cash(venue_, directory_, state, account);
    if (!account) {
        const Expiration now = whole_milliseconds(now_);
        venue_.counters().markets_began =
            snapshot != nullptr
                ? snapshot->markets_began.value_or(whole_milliseconds(store_.opened())) +
                      (now - whole_milliseconds(snapshot->time))
                : now;
        state.markets =
            markets_.rewind(std::move(state.markets),
                            snapshot != nullptr ? std::optional(snapshot->time) : std::nullopt);
    }
    store_.replace_history(account,
                           snapshot != nullptr ? std::optional(snapshot->id) : std::nullopt);
    // The history has taken the old plans with it, so the restore must not end them again.
    desk_.replace_plans(account, {});
    std::vector<Plan> plans = std::move(state.plans);
    execute(Restore{account, std::move(state),
                    snapshot != nullptr ? snapshot->name : std::string_view()});
    desk_.replace_plans(account, std::move(plans));
    if (!account) {
        markets_.follow_all();
    }
}

}  // namespace jxtp
