// The fills behind the positions whose trades may be revised. Offsetting a trade would realize a
// profit that was never made, so a revision books the fills again as it leaves them.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <span>
#include <vector>

#include "matching/events.hpp"

namespace jxtp {

// One leg of a trade, as it stands now.
struct Booking {
    TradeId trade{};
    std::uint32_t leg = 0;
    OrderId order{};
    Price price;
    Quantity amount;       // negative for a sale, and zero once it is taken back
    TradeId correction{};  // the trade that last made it again
    Liquidity liquidity = Liquidity::taker;
    Money fee{};
};

// One position's fills from some trade on, in the order in which they were booked.
class Bookings {
public:
    Bookings(CostBasis before, TradeId first) : marks_{before}, first_(first) {}

    [[nodiscard]] TradeId first() const { return first_; }
    [[nodiscard]] std::size_t added_since_revision() const { return added_; }

    void add(const Booking& booking);

    // `earlier` are all of the position's fills before first(), in the order of their trades.
    void complete(std::vector<Booking> earlier, const Position& position);

    // The trade's legs, and between them the other sides of those that were self-trades. They may
    // be changed until the next call.
    std::span<Booking> revise(TradeId trade);

    // It takes time for the fills from the earliest that has been revised.
    [[nodiscard]] Money cost(const Instrument& instrument);

private:
    static constexpr std::size_t fills_per_mark = 32;

    std::vector<Booking> list_;
    std::vector<CostBasis> marks_;  // before every so many fills, as far as they are known
    TradeId first_;
    std::size_t added_ = 0;
};

class Bookkeeper {
public:
    using Key = std::pair<AccountId, InstrumentId>;

    // Null unless the position is followed.
    [[nodiscard]] Bookings* find(const Position& position);

    // From the next trade on, unless it is followed already.
    Bookings& follow(const Position& position, TradeId next_trade);

    // The same from the trades of these events on, which must be the latest.
    void follow(const Events& events, const std::set<Key>& positions, TradeId first);

    // For every command's events.
    void note(const Events& events) {
        if (!followed_.empty()) {
            add_fills(events, [](const Key&) { return true; });
        }
    }

    void forget_if(const auto& is_to_go) {
        std::erase_if(followed_,
                      [&](const auto& entry) { return is_to_go(entry.first.first, entry.second); });
    }

private:
    void add_fills(const Events& events, const std::function<bool(const Key&)>& is_wanted);

    std::map<Key, Bookings> followed_;
};

}  // namespace jxtp
