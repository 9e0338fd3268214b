// What trading costs, and what a position ties up. A rate is a fraction here, and not a percentage.
#pragma once

#include <string>

#include "matching/values/decimal.hpp"

namespace jxtp {

struct Fees {
    Decimal maker{};  // of the value; negative for a rebate
    Decimal taker{};
    Decimal per_unit{};
    Decimal minimum{};  // for all of an order's matches together; zero for none
};

struct MarginRates {
    Decimal initial;
    Decimal maintenance;
};

[[nodiscard]] inline std::string percent_text(Decimal rate) {
    return Decimal{rate.mantissa * 100, rate.scale}.to_string() + '%';
}

}  // namespace jxtp
