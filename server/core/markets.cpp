#include "server/core/markets.hpp"

namespace jxtp {

InstrumentId add_instrument(Sequencer& sequencer, InstrumentSettings listing,
                            std::string_view definition) {
    sequencer.store().record(Listing{
        listing.is_automatic ? Listing::Kind::automatic_instrument : Listing::Kind::instrument,
        listing.instrument.symbol, definition});
    const InstrumentId instrument = sequencer.directory().add(std::move(listing));
    begin_walk(sequencer, instrument);
    return instrument;
}

AccountId add_account(Sequencer& sequencer, AccountSettings login, std::string_view definition) {
    sequencer.store().record(Listing{Listing::Kind::account, login.account.name, definition});
    const AccountId account = sequencer.directory().add(std::move(login));
    sequencer.seed_positions(account);
    return account;
}

void begin_walk(Sequencer& sequencer, InstrumentId instrument, std::optional<Decimal> price) {
    MarketState state = sequencer.venue().market(instrument).state;
    state.walk_price = price;
    state.walk_began = whole_milliseconds(sequencer.now());
    sequencer.execute(SetMarket{instrument, state});
    sequencer.start_market(instrument);
}

void set_halted(Sequencer& sequencer, InstrumentId instrument, bool is_halted) {
    MarketState state = sequencer.venue().market(instrument).state;
    if (state.is_halted() != is_halted) {
        const Phase by_hours = sequencer.is_closed(instrument) ? Phase::closed : Phase::open;
        state.phase = is_halted ? Phase::halted : by_hours;
        sequencer.execute(SetMarket{instrument, state});
        // It may have opened, closed or been restarted during the halt.
        if (!is_halted && sequencer.house().is_behind(instrument)) {
            sequencer.requote(instrument);
        }
        sequencer.execute(ResumeTrading{instrument});
        sequencer.house().follow(sequencer.venue().market(instrument), sequencer.now());
        sequencer.keep_time();
    }
}

void hold_book(Sequencer& sequencer, InstrumentId instrument, std::span<const HouseOrder> orders) {
    MarketState state = sequencer.venue().market(instrument).state;
    state.is_book_held = true;
    sequencer.execute(SetMarket{instrument, state});  // even if it was held, to store the orders
    sequencer.execute(QuoteHouse{instrument, orders});
    sequencer.house().follow(sequencer.venue().market(instrument), sequencer.now());
}

void release_book(Sequencer& sequencer, InstrumentId instrument) {
    MarketState state = sequencer.venue().market(instrument).state;
    if (std::exchange(state.is_book_held, false)) {
        sequencer.execute(SetMarket{instrument, state});
        // Even in a halt, the orders that were put there go.
        const Market& market = sequencer.venue().market(instrument);
        const QuoteHouse move = sequencer.house().current_move(
            instrument, market.state, sequencer.is_closed(instrument), sequencer.now());
        // Clients may have come to cross it while it was away, however old it is.
        sequencer.execute(QuoteHouse{instrument, move.orders});
        sequencer.house().follow(market, sequencer.now());
    }
}

}  // namespace jxtp
