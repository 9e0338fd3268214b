#include "matching/auction.hpp"

#include <algorithm>

namespace jxtp {
namespace {

// One side of several books as one, best first, read only as far as it is asked for.
class MergedSide {
public:
    MergedSide(const Market& market, Side side) {
        for (const Book* book : books_in_auction(market)) {
            if (book != nullptr && !book->levels(side).empty()) {
                rests_.emplace_back(book->levels(side).begin(), book->levels(side).end());
            }
        }
    }

    // Each has the volume of all up to it.
    std::vector<DepthLevel> read;

    [[nodiscard]] Int128 total() const { return read.empty() ? 0 : read.back().volume; }

    // Returns false at the end.
    bool read_one() {
        if (rests_.empty()) {
            return false;
        }
        const auto best =
            std::ranges::min(rests_, {}, [](const Rest& rest) { return rest.first->first; }).first;
        DepthLevel level{best->second.price, total()};
        for (Rest& rest : rests_) {
            if (const Level& own = rest.first->second; own.price == level.price) {
                level.volume += own.volume + own.hidden;
                ++rest.first;
            }
        }
        std::erase_if(rests_, [](const Rest& rest) { return rest.first == rest.second; });
        read.push_back(level);
        return true;
    }

private:
    using Rest = std::pair<Book::Levels::const_iterator, Book::Levels::const_iterator>;

    std::vector<Rest> rests_;
};

Int128 volume_at(Price price, Side side, const std::vector<DepthLevel>& levels) {
    const auto end = std::ranges::partition_point(
        levels, [&](const DepthLevel& level) { return reaches(side, level.price, price); });
    return end == levels.begin() ? 0 : (end - 1)->volume;
}

// The prices that are as good as any so far by volume and imbalance. They are always adjacent.
struct Candidates {
    Int128 volume = 0;
    Int128 imbalance = 0;  // its size
    Price low{};
    Price high{};
    bool has_more_bid = false;
    bool has_more_offered = false;

    // From the lowest up.
    void offer(Price from, Price to, Int128 bid, Int128 offered) {
        const std::pair<Int128, Int128> rank(std::min(bid, offered), -magnitude(bid - offered));
        if (from > to || rank.first == 0 || rank < std::pair(volume, -imbalance)) {
            return;
        }
        if (rank > std::pair(volume, -imbalance)) {
            *this = {rank.first, -rank.second, from};
        }
        high = to;
        has_more_bid = has_more_bid || bid > offered;
        has_more_offered = has_more_offered || bid < offered;
    }
};

// Half-way, the lower.
Price nearest_tick(Decimal price, const Instrument& instrument) {
    const int scale = std::max(price.scale, instrument.tick.scale);
    const Int128 tick = instrument.tick.mantissa_at(scale).value_or(1);
    const Int128 ticks = (price.mantissa_at(scale).value_or(0) + ((tick - 1) / 2)) / tick;
    const Int128 most = max_units / instrument.tick.mantissa;
    return {
        static_cast<std::int64_t>(std::clamp<Int128>(ticks, 1, most) * instrument.tick.mantissa)};
}

Price choose_among(const Candidates& best, const Market& market) {
    if (best.has_more_bid != best.has_more_offered) {
        return best.has_more_bid ? best.high : best.low;
    }
    const Decimal middle{Int128{best.low.units + best.high.units} * 5,
                         market.instrument.tick.scale + 1};
    return std::clamp(nearest_tick(market.last_price.value_or(middle), market.instrument), best.low,
                      best.high);
}

}  // namespace

std::array<const Book*, 3> books_in_auction(const Market& market) {
    const AuctionKind kind = market.state.auction.value_or(Auction{}).kind;
    return {&market.book, market.gathered.back().get(),
            kind <= AuctionKind::close ? market.gathered.at(index_of(kind)).get() : nullptr};
}

std::optional<Uncrossing> uncrossing_of(const Market& market) {
    if (!market.state.auction) {
        return std::nullopt;
    }
    MergedSide bids(market, Side::buy);
    MergedSide asks(market, Side::sell);
    for (bool has_more = bids.read_one() && asks.read_one();
         has_more && bids.read.back().price >= asks.read.back().price;) {
        has_more = (bids.total() <= asks.total() ? bids : asks).read_one();
    }
    std::vector<Price> limits;
    for (MergedSide* side : {&bids, &asks}) {
        // Two levels past the last that can trade, the imbalance only grows.
        side->read_one();
        side->read_one();
        for (const DepthLevel& level : side->read) {
            if (level.price != beyond_limits(Side::buy) &&
                level.price != beyond_limits(Side::sell)) {
                limits.push_back(level.price);
            }
        }
    }
    if (limits.empty() && market.last_price) {
        limits.push_back(nearest_tick(*market.last_price, market.instrument));
    }
    std::ranges::sort(limits);
    const auto tick = static_cast<std::int64_t>(market.instrument.tick.mantissa);
    Candidates best;
    const auto offer = [&](Price from, Price to) {
        best.offer(from, to, volume_at(from, Side::buy, bids.read),
                   volume_at(from, Side::sell, asks.read));
    };
    for (std::size_t index = 0; index < limits.size(); ++index) {
        offer(limits[index], limits[index]);
        if (index + 1 < limits.size()) {
            offer({limits[index].units + tick}, {limits[index + 1].units - tick});
        }
    }
    if (best.volume == 0) {
        return std::nullopt;
    }
    const Price price = choose_among(best, market);
    return Uncrossing{
        price, best.volume,
        volume_at(price, Side::buy, bids.read) - volume_at(price, Side::sell, asks.read)};
}

}  // namespace jxtp
