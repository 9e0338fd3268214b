// A seeded, mean-reverting price walk, and the ladder of orders that the house quotes around it.
#pragma once

#include <chrono>
#include <cstdint>
#include <vector>

#include "matching/commands.hpp"
#include "matching/instrument.hpp"
#include "server/feeds/path.hpp"

namespace jxtp {

struct WalkSettings {
    Price price;    // where it starts, and what it returns to
    Price range;    // the farthest that it strays
    Price spread;   // between the best bid and the best ask
    Quantity size;  // the least at the best level
    std::int64_t levels = 5;
    std::chrono::milliseconds interval{500};
};

[[nodiscard]] WalkSettings default_walk(Price price, const Instrument& instrument);

// Every step is a function of the seed, the symbol and the step's number, in integers alone. So
// nothing is stored, a restart continues the same path, and every platform sees the same prices.
class Walk final : public Path {
public:
    Walk(const Instrument& instrument, const WalkSettings& settings, std::uint64_t seed);

    [[nodiscard]] Price middle(std::uint64_t step) const;

    // Replaces `orders` with the step's bids and asks, best first.
    void ladder(std::uint64_t step, std::vector<HouseOrder>& orders) const;

    [[nodiscard]] std::optional<Elapsed> due() const override {
        return next_step_ * settings_.interval;
    }
    void take(std::vector<HouseOrder>& orders) override {
        ladder(static_cast<std::uint64_t>(next_step_++), orders);
    }
    bool skip(Elapsed limit, const Watch& watch) override;
    bool skip_some(Elapsed limit, Elapsed sure, const Watch& watch) override;
    void seek(Elapsed time) override { next_step_ = time / settings_.interval; }

private:
    [[nodiscard]] std::int64_t half_spread() const {
        return settings_.spread.units / tick_ / 2 * tick_;
    }
    [[nodiscard]] bool meets(const Watch& watch, std::int64_t lowest_middle,
                             std::int64_t highest_middle) const;
    [[nodiscard]] bool may_meet(const Watch& watch) const {
        return meets(watch, settings_.price.units - settings_.range.units,
                     settings_.price.units + settings_.range.units);
    }
    [[nodiscard]] std::int64_t wave(unsigned octave, std::uint64_t step) const;
    [[nodiscard]] Quantity size(std::uint64_t step, Side side, std::int64_t level) const;

    WalkSettings settings_;
    std::int64_t tick_;
    std::int64_t lot_;
    std::uint64_t seed_;
    std::int64_t next_step_ = 0;
};

}  // namespace jxtp
