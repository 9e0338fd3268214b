// The simulated counterparty: when each of its markets moves, and the command that moves it.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "matching/commands.hpp"
#include "matching/venue.hpp"
#include "server/feeds/path.hpp"

namespace jxtp {

struct DueMove {
    Expiration time;
    InstrumentId instrument;
};

// Which of a recorded book's rows are in the book that is quoted at some time. The rest are played.
enum class Rows : std::uint8_t { up_to_then, before_then, none };

// The commands that it makes are valid until the next.
class House {
public:
    // Paths begin at `opened`, unless a market says otherwise. Moves that were due by
    // `played_until` may have traded before a restart, so they are quoted again but do not trade
    // again.
    House(Timestamp opened, Timestamp played_until)
        : opened_(whole_milliseconds(opened)), played_until_(whole_milliseconds(played_until)) {}

    [[nodiscard]] Expiration walk_began(const MarketState& state) const {
        return state.walk_began.value_or(opened_);
    }
    [[nodiscard]] Path::Elapsed elapsed(const MarketState& state, Timestamp time) const {
        return std::max(whole_milliseconds(time) - walk_began(state), Path::Elapsed{});
    }

    // It may be null. The market stands still until follow() is called.
    void set_path(InstrumentId instrument, std::unique_ptr<Path> path);
    [[nodiscard]] bool has_path(InstrumentId instrument) const {
        return quoters_.at(index_of(instrument)).path != nullptr;
    }

    // The move that is in force at `now`. Without a path, or outside the market's hours, it has no
    // orders.
    QuoteHouse current_move(const Instrument& instrument, const MarketState& state, bool is_closed,
                            Timestamp now, Rows rows = Rows::up_to_then);

    // Whether the market was frozen at the last current_move(), so that the book lacks that move.
    [[nodiscard]] bool is_behind(InstrumentId instrument) const {
        return quoters_.at(index_of(instrument)).is_behind;
    }

    // Goes on after the move that was last quoted, unless the market is halted or closed. Moves
    // that ended before `now` are left out. A held book only follows its shocks.
    void follow(const Market& market, Timestamp now);

    [[nodiscard]] std::optional<DueMove> next_move() const {
        return agenda_.empty()
                   ? std::nullopt
                   : std::optional(DueMove{agenda_.begin()->first, agenda_.begin()->second});
    }

    // Puts the next move off, past some up to `limit` that do nothing to a client and are not the
    // last. For a market that nobody watches. Returns whether it did.
    bool skip_idle_moves(const Market& market, Expiration limit);

    // The next move of a market that is not held: its path's, or else a step of its shocks.
    Command take_move(const Market& market, Timestamp now);

    // The move in force, as the market's shocks now have it. A held book's is left to the caller.
    QuoteHouse take_shock_step(const Market& market, Timestamp now);

    // For a market that stands still: its next move after follow() has its shocks as they are then.
    void put_off_shock_step(InstrumentId instrument) {
        quoters_.at(index_of(instrument)).distorted_at = Path::Elapsed::min();
    }

private:
    struct Quoter {
        std::unique_ptr<Path> path;
        Expiration played_until;
        bool is_behind = false;
        bool has_rows_to_play = false;  // that are due already
        Expiration scheduled{};         // its place on the agenda, if it has one
        Path::Elapsed distorted_at{};
        Distortion distortion{};
    };

    Quoter& take_off_agenda(InstrumentId instrument);
    void schedule(const Market& market, Quoter& quoter);
    void quote(const Instrument& instrument, const MarketState& state, Quoter& quoter,
               Path::Elapsed time);
    const DepthRow* distorted(const DepthRow& row, const Instrument& instrument,
                              const Distortion& distortion);

    Expiration opened_;
    Expiration played_until_;
    std::vector<Quoter> quoters_;  // by instrument
    using Agenda = std::set<std::pair<Expiration, InstrumentId>>;
    Agenda agenda_;
    Agenda::node_type spare_entry_;  // or each move would allocate
    std::vector<HouseOrder> ladder_;
    DepthRow row_;
};

}  // namespace jxtp
