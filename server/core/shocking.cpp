// How the markets start a shock, and take its steps.
#include <fmt/core.h>

#include "server/core/distortion.hpp"
#include "server/core/sequencer.hpp"

namespace jxtp {
namespace {

constexpr std::size_t max_running_shocks = 100;

// To the nearest. `doubled_middle` is in the price's units.
Result<std::int64_t> ticks_of(const StartShock& command, const Instrument& instrument,
                              std::optional<Int128> doubled_middle) {
    const Decimal& move = command.move;
    if (command.is_percent && !doubled_middle) {
        return Refusal{Code::no_liquidity,
                       fmt::format("the house has no price in {} now, so move must be a distance",
                                   in_quotes(instrument.symbol))};
    }
    const Int128 dividend =
        magnitude(move.mantissa) *
        (command.is_percent ? doubled_middle.value_or(0) : power_of_ten(instrument.tick.scale));
    const Int128 divisor =
        instrument.tick.mantissa * power_of_ten(move.scale) * (command.is_percent ? 200 : 1);
    const Int128 ticks = (dividend + (divisor / 2)) / divisor * (move.mantissa < 0 ? -1 : 1);
    const Int128 units = ticks * instrument.tick.mantissa;
    const Int128 after = (doubled_middle.value_or(0) / 2) + units;
    if (magnitude(units) > max_units || (doubled_middle && (after <= 0 || after > max_units))) {
        return Refusal{Code::out_of_range,
                       fmt::format("move {}{} would take the price of {} {}", move.to_string(),
                                   command.is_percent ? "%" : "", in_quotes(instrument.symbol),
                                   ticks < 0 ? "to nothing" : "out of range")};
    }
    return static_cast<std::int64_t>(ticks);
}

}  // namespace

std::optional<Refusal> Markets::start_shock(const StartShock& command) {
    const Market& own = market(command.instrument);
    const Instrument& instrument = own.instrument;
    if (!house_.has_path(instrument.id) && !own.state.is_book_held) {
        return Refusal{
            Code::no_liquidity,
            fmt::format("instrument {} has no house to shock; give it a market, or PUT a book",
                        in_quotes(instrument.symbol))};
    }
    const std::optional<Price> bid = own.best_of_house(Side::buy);
    const std::optional<Price> ask = own.best_of_house(Side::sell);
    const Int128 doubled_middle = Int128{bid.value_or(ask.value_or(Price{})).units} +
                                  ask.value_or(bid.value_or(Price{})).units;
    const Result<std::int64_t> ticks =
        ticks_of(command, instrument, bid || ask ? std::optional(doubled_middle) : std::nullopt);
    if (!ticks) {
        return ticks.refusal();
    }
    Shock shock = command.shock;
    shock.begins = house_.elapsed(own.state, sequencer_.now());
    shock.peak.offset = *ticks;
    if (bid && ask) {  // a whole book that was narrowed could cross itself
        shock.peak.widening =
            std::max<std::int64_t>(Distorter(instrument, shock.peak).widening_of(*bid, *ask), 0);
    }
    MarketState state = own.state;
    state.shocks.add(shock);
    const Int128 offset = state.shocks.settled * instrument.tick.mantissa;
    if (state.shocks.recent.size() > max_running_shocks || magnitude(offset) > max_units) {
        return Refusal{
            Code::message_limit,
            magnitude(offset) > max_units
                ? "the shocks so far have taken the price out of range; reset the exchange"
                : fmt::format("an instrument can have up to {} shocks at once",
                              max_running_shocks)};
    }
    sequencer_.execute(SetMarket{instrument.id, state});
    if (state.takes_orders()) {
        take_shock_step(instrument.id);
    } else {
        house_.put_off_shock_step(instrument.id);
    }
    return std::nullopt;
}

void Markets::take_shock_step(InstrumentId instrument) {
    const Market& own = market(instrument);
    const QuoteHouse move = house_.take_shock_step(own, sequencer_.now());
    if (!own.state.is_book_held) {
        sequencer_.execute(move);
        return;
    }
    const Distortion now = own.state.shocks.at(house_.elapsed(own.state, sequencer_.now()));
    if (now != own.state.shocks.of_held_book) {
        MarketState state = own.state;
        std::vector<HouseOrder> orders = own.house.all();
        Distorter(own.instrument, now).redistort(orders, state.shocks);
        sequencer_.execute(SetMarket{instrument, std::move(state)});
        sequencer_.execute(QuoteHouse{instrument, orders});
    }
}

}  // namespace jxtp
