#include "tools/report/curve.hpp"

#include <algorithm>

namespace jxtp {
namespace {

constexpr std::size_t max_stretches = 1024;

}  // namespace

void EquityCurve::Stretch::join(const Stretch& later) {
    const bool has_new_low = later.low.equity < low.equity;
    const bool has_new_high = later.high.equity > high.equity;
    if (has_new_low || has_new_high) {
        is_rising = has_new_low && has_new_high ? later.is_rising : has_new_high;
    }
    low = has_new_low ? later.low : low;
    high = has_new_high ? later.high : high;
}

void EquityCurve::add_payment(Timestamp time, const Money& amount) {
    paid_in_ += amount;
    note(time);
}

void EquityCurve::add_profit(Timestamp time, const Money& change) {
    profit_ += change;
    peak_ = std::max(peak_, profit_);
    max_drawdown_ = std::max(max_drawdown_, peak_ - profit_);
    note(time);
}

void EquityCurve::note(Timestamp time) {
    last_ = {time, paid_in_ + profit_};
    first_ = count_ == 0 ? last_ : first_;
    if (count_++ % points_per_stretch_ != 0) {
        stretches_.back().join({last_, last_});
        return;
    }
    if (stretches_.size() == max_stretches) {
        for (std::size_t index = 0; index < max_stretches / 2; ++index) {
            stretches_[index] = stretches_[2 * index];
            stretches_[index].join(stretches_[(2 * index) + 1]);
        }
        stretches_.resize(max_stretches / 2);
        points_per_stretch_ *= 2;
    }
    stretches_.push_back({last_, last_});
}

std::vector<EquityCurve::Point> EquityCurve::points() const {
    const bool is_thinned = points_per_stretch_ > 1;
    std::vector<Point> all(is_thinned ? 1 : 0, first_);
    for (const Stretch& each : stretches_) {
        all.push_back(each.is_rising ? each.low : each.high);
        if (each.low.equity != each.high.equity) {
            all.push_back(each.is_rising ? each.high : each.low);
        }
    }
    if (is_thinned) {
        all.push_back(last_);
    }
    return all;
}

}  // namespace jxtp
