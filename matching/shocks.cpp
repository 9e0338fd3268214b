#include "matching/shocks.hpp"

#include <algorithm>

#include "matching/values/decimal.hpp"

namespace jxtp {
namespace {

using Elapsed = Shock::Elapsed;

// Each step quotes a whole book again, so a ramp has at most a thousand.
Elapsed step_of(Elapsed ramp) {
    return std::max(Elapsed(100), ramp / 1000);
}

std::int64_t share_of(std::int64_t move, Elapsed along, Elapsed ramp) {
    const Elapsed stepped = along - (along % step_of(ramp));
    return along >= ramp ? move
                         : static_cast<std::int64_t>(Int128{move} * stepped.count() / ramp.count());
}

std::int64_t offset_of(const Shock& shock, Elapsed time) {
    const Elapsed along = std::max(time - shock.begins, Elapsed{});
    const std::int64_t move = shock.peak.offset;
    return along < shock.over || !shock.recover
               ? share_of(move, along, shock.over)
               : move - share_of(move, along - shock.over, *shock.recover);
}

std::int64_t product_of(std::int64_t factor, std::int64_t other) {
    return std::clamp<std::int64_t>(factor * other / plain_factor, 1, max_factor);
}

}  // namespace

Distortion Shocks::at(Elapsed time) const {
    Distortion sum{settled};
    for (const Shock& shock : recent) {
        sum.offset += offset_of(shock, time);
        if (time < shock.ends()) {
            sum.widening += shock.peak.widening;
            sum.spread = product_of(sum.spread, shock.peak.spread);
            sum.liquidity = product_of(sum.liquidity, shock.peak.liquidity);
        }
    }
    return sum;
}

std::optional<Elapsed> Shocks::next_step(Elapsed after) const {
    std::optional<Elapsed> next;
    for (const Shock& shock : recent) {
        if (after < shock.begins) {
            next = std::min(shock.begins, next.value_or(shock.begins));
        } else if (after < shock.ends()) {
            const bool is_recovering = after >= shock.begins + shock.over;
            const Elapsed start = shock.begins + (is_recovering ? shock.over : Elapsed{});
            const Elapsed ramp = is_recovering ? shock.ends() - start : shock.over;
            const Elapsed step = step_of(ramp);
            const Elapsed due = start + std::min(ramp, ((after - start) / step + 1) * step);
            next = std::min(due, next.value_or(due));
        }
    }
    return next;
}

void Shocks::add(const Shock& shock) {
    std::erase_if(recent, [&](const Shock& earlier) {
        const bool has_ended = earlier.ends() <= shock.begins;
        settled += has_ended ? offset_of(earlier, shock.begins) : 0;
        return has_ended;
    });
    recent.push_back(shock);
}

}  // namespace jxtp
