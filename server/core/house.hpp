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

    // The market stands still until follow() is called.
    void set_path(InstrumentId instrument, std::unique_ptr<Path> path);

    // The move that is in force at `now`. Without a path, or outside the market's hours, it has no
    // orders. Like take_move()'s, it is valid until the next of either.
    QuoteHouse current_move(InstrumentId instrument, const MarketState& state, bool is_closed,
                            Timestamp now);

    // Whether the market was frozen at the last current_move(), so that the book lacks that move.
    [[nodiscard]] bool is_behind(InstrumentId instrument) const;

    // Goes on after the move that was last quoted, unless the market is halted, held or closed.
    // Moves that ended before `now` are left out.
    void follow(const Market& market, Timestamp now);

    [[nodiscard]] std::optional<DueMove> next_move() const;

    // Puts the next move off, past some up to `limit` that do nothing to a client and are not the
    // last. For a market that nobody watches. Returns whether it did.
    bool skip_idle_moves(const Market& market, Expiration limit);

    QuoteHouse take_move();

private:
    struct Quoter {
        std::unique_ptr<Path> path;
        Expiration played_until;
        bool is_behind = false;
        Expiration began{};
        Expiration scheduled{};  // its place on the agenda, if it has one

        [[nodiscard]] Path::Elapsed elapsed(Expiration time) const {
            return std::max(time - began, Path::Elapsed{});
        }
    };

    Quoter* take_off_agenda(InstrumentId instrument);
    void schedule(InstrumentId instrument, Quoter& quoter);
    QuoteHouse quote(InstrumentId instrument, Quoter& quoter);

    Expiration opened_;
    Expiration played_until_;
    std::map<InstrumentId, Quoter> quoters_;
    std::set<std::pair<Expiration, InstrumentId>> agenda_;
    std::vector<HouseOrder> ladder_;
};

}  // namespace jxtp
