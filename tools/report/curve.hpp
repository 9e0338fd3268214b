// An account's equity over time in one currency, in bounded memory, and its largest drawdown.
#pragma once

#include <vector>

#include "matching/values/money.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

class EquityCurve {
public:
    struct Point {
        Timestamp time;
        Money equity;
    };

    // Money that is paid in or out moves the curve, but is no gain and no drawdown.
    void add_payment(Timestamp time, const Money& amount);
    void add_profit(Timestamp time, const Money& change);

    [[nodiscard]] const Money& max_drawdown() const { return max_drawdown_; }

    // All of them, or of a long curve the first, the last, and each stretch's highest and lowest.
    [[nodiscard]] std::vector<Point> points() const;

private:
    struct Stretch {
        Point low;
        Point high;
        bool is_rising = true;  // the low comes first

        void join(const Stretch& later);
    };

    void note(Timestamp time);

    Money paid_in_;
    Money profit_;
    Money peak_;
    Money max_drawdown_;
    Point first_;
    Point last_;
    std::vector<Stretch> stretches_;
    std::size_t points_per_stretch_ = 1;
    std::size_t count_ = 0;
};

}  // namespace jxtp
