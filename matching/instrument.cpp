#include "matching/instrument.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace jxtp {
namespace {

struct Grid {
    std::string_view symbol;
    std::string_view step_name;
    Decimal step;

    // The size of `value`, counted in the step's last decimal place.
    [[nodiscard]] Result<std::int64_t> units_of(Decimal value, std::string_view field) const {
        const auto refuse = [&](std::string_view problem) {
            return Refusal{Code::out_of_range,
                           fmt::format("{} {} {}", field, value.to_string(), problem)};
        };
        const auto step_units = static_cast<std::int64_t>(step.mantissa);
        const std::optional<Int128> units = value.mantissa_at(step.scale);
        if (units ? magnitude(*units) > max_units : value.scale < step.scale) {
            const Decimal largest{max_units - (max_units % step_units), step.scale};
            return refuse(fmt::format("is out of range; the largest for {} is {}", symbol,
                                      largest.to_string()));
        }
        if (!units || static_cast<std::int64_t>(*units) % step_units != 0) {
            return refuse(fmt::format("is not a multiple of {}'s {} {}", symbol, step_name,
                                      step.to_string()));
        }
        return static_cast<std::int64_t>(magnitude(*units));
    }
};

}  // namespace

bool is_grid_step(Decimal step) {
    return step.mantissa > 0 && step.mantissa <= max_units && step.scale <= max_grid_decimals;
}

Result<Price> Instrument::to_price(Decimal price, std::string_view field) const {
    if (price.mantissa <= 0) {
        return Refusal{Code::out_of_range,
                       fmt::format("{} {} is out of range; the smallest for {} is {}", field,
                                   price.to_string(), symbol, tick.to_string())};
    }
    const auto units = Grid{symbol, "tick", tick}.units_of(price, field);
    return units ? Result(Price{*units}) : units.refusal();
}

Result<Quantity> Instrument::to_quantity(Decimal amount, std::string_view field) const {
    if (amount.mantissa == 0) {
        return Refusal{Code::out_of_range,
                       fmt::format("{} 0 is out of range; the smallest for {} is {}", field, symbol,
                                   lot.to_string()),
                       Nuance::quantity};
    }
    const auto units = Grid{symbol, "lot", lot}.units_of(amount, field);
    return units ? Result(Quantity{*units})
                 : Refusal{Code::out_of_range, units.refusal().reason, Nuance::quantity};
}

Decimal Instrument::average_price(const Money& value, Quantity amount) const {
    return value.per(decimal(amount), std::max(least_decimals, tick.scale));
}

int Instrument::profit_decimals() const {
    return std::max(least_decimals, value_scale() + multiplier.scale);
}

Quantity Instrument::largest_order() const {
    const Int128 most = std::min<Int128>(
        max_units, max_units * power_of_ten(lot.scale + multiplier.scale) / multiplier.mantissa);
    return {static_cast<std::int64_t>(most - (most % lot.mantissa))};
}

std::string_view Instrument::priced_currency() const {
    const std::size_t slash = symbol.find('/');
    const bool is_named_as_pair =
        slash != std::string::npos && std::string_view(symbol).substr(slash + 1) == currency;
    return base_currency.empty() && is_named_as_pair ? std::string_view(symbol).substr(0, slash)
                                                     : base_currency;
}

}  // namespace jxtp
