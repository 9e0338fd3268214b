// Runs the markets for the sequencer: their hours, auctions, halts and held books, and the house in
// each.
#pragma once

#include <set>
#include <vector>

#include "matching/saved_state.hpp"
#include "server/core/control.hpp"
#include "server/core/house.hpp"

namespace jxtp {

class Sequencer;

class Markets {
public:
    Markets(Sequencer& sequencer, House house) : sequencer_(sequencer), house_(std::move(house)) {}

    // Outside its hours and their auctions, even if it is halted too.
    [[nodiscard]] bool is_closed(InstrumentId instrument) const;

    // Opens or closes the market, or starts its auction, as its hours say.
    void keep_hours(InstrumentId instrument);

    // The same, and gives the house its path anew. If it `is_new`, a recording's first rows may be
    // due already, and are played, since their trades belong on the tape.
    void start(InstrumentId instrument, bool is_new = false);

    // The same from the walk's first step. A market that was listed on first use needs a price.
    void begin_walk(InstrumentId instrument, std::optional<Decimal> price = std::nullopt);

    // For a market whose state is as it was at `then`: lets it trade if it has opened since.
    void resume_if_opened(InstrumentId instrument, Timestamp then);

    void set_halted(InstrumentId instrument, bool is_halted);
    void hold_book(InstrumentId instrument, std::span<const HouseOrder> orders);
    void release_book(InstrumentId instrument);

    std::optional<Refusal> start_shock(const StartShock& command);

    std::optional<Refusal> start_auction(const StartAuction& command);

    // Hears of the auctions that the engine starts by itself.
    void note(const Events& events);
    void plan_end_of_auction(InstrumentId instrument);

    // When an auction next ends; the greatest time if none is on.
    [[nodiscard]] Expiration next_uncrossing() const {
        return auction_ends_.empty() ? Expiration::max() : auction_ends_.begin()->first;
    }
    [[nodiscard]] std::vector<InstrumentId> ending_by(Expiration time) const;

    // Uncrosses those that are due.
    void end_auctions();

    // Returns every market, each with its walk at the step that it had reached at `then`, or at its
    // first. They stand still until follow_all().
    std::vector<SavedMarket> rewind(std::vector<SavedMarket> saved, std::optional<Timestamp> then);
    void follow_all();

    // When a market next changes its phase or moves; the greatest time if none ever does.
    [[nodiscard]] Expiration next_due() const;

    // Carries that out. Where nobody watches, it may instead skip moves up to `limit` that do
    // nothing to a client, and the book is then out of date until quote_skipped().
    void run_next(Expiration limit);
    void quote_skipped(Timestamp time);

private:
    struct Schedule {
        bool is_closed = false;
        Expiration next_change = Expiration::max();
    };

    [[nodiscard]] const Market& market(InstrumentId instrument) const;
    [[nodiscard]] const Hours& hours(InstrumentId instrument) const;
    [[nodiscard]] Phase phase_for(InstrumentId instrument, const MarketState& state,
                                  bool is_halted) const;
    void end_auction_if_due(InstrumentId instrument);
    void change_hours(Expiration due, InstrumentId instrument);
    void take_shock_step(InstrumentId instrument);
    QuoteHouse current_move(InstrumentId instrument, const MarketState& state, Timestamp time,
                            Rows rows = Rows::up_to_then);
    void requote(InstrumentId instrument, Timestamp time, Rows rows = Rows::up_to_then);

    Sequencer& sequencer_;
    House house_;
    std::vector<Schedule> schedules_;  // by instrument
    std::set<std::pair<Expiration, InstrumentId>> openings_and_closings_;
    std::set<std::pair<Expiration, InstrumentId>> auction_ends_;  // some may be over already
    std::set<InstrumentId> out_of_date_;
};

}  // namespace jxtp
