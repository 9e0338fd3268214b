// What is traded, and the grid that its prices and amounts must lie on.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "matching/limits.hpp"
#include "matching/rates.hpp"
#include "matching/values/decimal.hpp"
#include "matching/values/money.hpp"
#include "matching/values/refusal.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

// Fifteen digits are what a client that reads JSON numbers as doubles still gets right.
constexpr std::int64_t max_units = 999'999'999'999'999;

// Twice this many decimals must fit in Money, with room for averages.
constexpr int max_grid_decimals = 12;

// With these, the largest position's value is still exact in Money.
constexpr Decimal max_multiplier{1'000'000'000};
constexpr int max_multiplier_decimals = 4;

// Of averages and profit, which have more where the grid itself does.
constexpr int least_decimals = 10;

// Whether the value can be a tick or a lot.
[[nodiscard]] bool is_grid_step(Decimal step);

// A positive amount buys, and a negative one sells.
[[nodiscard]] inline Side side_of(Decimal amount) {
    return amount.mantissa < 0 ? Side::sell : Side::buy;
}

// The other names that an instrument can go by.
enum class IdSource : std::uint8_t { isin, cusip, sedol, ric, exchange };

constexpr std::array<std::string_view, 5> id_source_names{"isin", "cusip", "sedol", "ric",
                                                          "exchange"};

struct Instrument {
    std::string symbol;
    Decimal tick;
    Decimal lot;
    std::string currency;
    InstrumentId id{};
    RiskLimits limits{};
    std::string base_currency{};  // what an FX pair's amounts count; empty for anything else
    std::map<IdSource, std::string> ids{};
    Decimal multiplier{1};
    std::optional<Fees> fees{};
    std::optional<MarginRates> margin{};  // absent: it is paid in full
    std::optional<CircuitBreaker> breaker{};
    std::array<bool, 2> has_auctions{};  // at its open, and at its close
    bool has_depth = false;              // its house follows a recorded book

    // `field` names the value in the refusal.
    [[nodiscard]] Result<Price> to_price(Decimal price, std::string_view field = "price") const;

    // The size of an amount, whichever its sign.
    [[nodiscard]] Result<Quantity> to_quantity(Decimal amount,
                                               std::string_view field = "amount") const;

    [[nodiscard]] Decimal decimal(Price price) const { return {price.units, tick.scale}; }
    [[nodiscard]] Decimal decimal(Quantity amount) const { return {amount.units, lot.scale}; }

    // The scale of a price times an amount.
    [[nodiscard]] int value_scale() const { return tick.scale + lot.scale; }
    [[nodiscard]] Money value(Price price, Quantity amount) const {
        return Money({Int128{price.units} * amount.units, value_scale()});
    }

    // What a price times an amount is worth in the currency.
    [[nodiscard]] Money multiplied(const Money& value) const {
        return has_multiplier() ? value.times(multiplier) : value;
    }

    // That worth times a rate, rounded as profit is.
    [[nodiscard]] Money portion(Decimal value, Decimal rate) const {
        constexpr Int128 small = Int128{1} << 31U;
        const int scale = value.scale + multiplier.scale + rate.scale;
        const bool is_exact = scale <= least_decimals && multiplier.mantissa < small &&
                              magnitude(rate.mantissa) < small &&
                              magnitude(value.mantissa) <= INT64_MAX;
        if (!is_exact) {
            return multiplied(Money(value)).times(rate, profit_decimals());
        }
        const std::int64_t factor = static_cast<std::int64_t>(multiplier.mantissa) *
                                    static_cast<std::int64_t>(rate.mantissa);
        return Money({Int128{static_cast<std::int64_t>(value.mantissa)} * factor, scale});
    }
    [[nodiscard]] bool has_multiplier() const {
        return multiplier.mantissa != 1 || multiplier.scale != 0;
    }

    // A multiplier lowers it, so that no order is worth more than 10^30.
    [[nodiscard]] Quantity largest_order() const;

    // What its price is the price of, if it is a currency pair; or else empty.
    [[nodiscard]] std::string_view priced_currency() const;

    [[nodiscard]] Decimal average_price(const Money& value, Quantity amount) const;
    [[nodiscard]] int profit_decimals() const;
};

// Nothing for a symbol that is not listed.
using InstrumentLookup = std::function<const Instrument*(std::string_view symbol)>;

}  // namespace jxtp
