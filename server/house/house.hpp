// The simulated counterparty: when each of its markets moves, and the command that moves it.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "server/house/walk.hpp"

namespace jxtp {

class House {
public:
    // Steps count from `opened`. Those that began by `played_until` may have traded before a
    // restart, so they are quoted again but do not trade again.
    House(std::uint64_t seed, Timestamp opened, Timestamp played_until)
        : seed_(seed),
          opened_(whole_milliseconds(opened)),
          played_until_(whole_milliseconds(played_until)) {}

    // Its first move is due at once.
    void add_market(const Instrument& instrument, const WalkSettings& settings);

    [[nodiscard]] std::optional<Expiration> next_move() const;

    // A move that is due, valid until the next call. A market that has missed steps, because the
    // server was down or busy, goes straight to the current one.
    std::optional<QuoteHouse> take_move(Timestamp now);

private:
    struct Quoter {
        InstrumentId instrument;
        std::chrono::milliseconds interval;
        Walk walk;
    };

    std::uint64_t seed_;
    Expiration opened_;
    Expiration played_until_;
    std::vector<Quoter> quoters_;
    std::set<std::pair<Expiration, std::size_t>> agenda_;
    std::vector<HouseOrder> ladder_;
};

}  // namespace jxtp
