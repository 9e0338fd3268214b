#include "matching/risk.hpp"

#include <fmt/core.h>

namespace jxtp {
namespace {

using Breach = std::optional<std::string>;

constexpr std::string_view the_account = "the account";

// Holds every price and mark exactly, with room for the arithmetic of a percentage.
Int128 finely(Decimal value) {
    return value.mantissa_at(max_grid_decimals + 1).value_or(0);
}

// One set of limits, and whose they are.
class Assessment {
public:
    Assessment(const RiskLimits& limits, std::string_view owner, const Exposure& exposure,
               const Position& position, const Market& market)
        : limits_(limits),
          owner_(owner),
          exposure_(exposure),
          terms_(exposure.terms),
          position_(position),
          market_(market) {}

    [[nodiscard]] Breach first_problem() const {
        const bool grows = exposure_.growth > Quantity{};
        Breach problem;
        if (grows && limits_.order_amount) {
            problem = check_amount(*limits_.order_amount);
        }
        if (!problem && grows && limits_.position) {
            problem = check_position(*limits_.position);
        }
        if (!problem && exposure_.has_new_price && limits_.price_band) {
            problem = check_band(*limits_.price_band);
        }
        if (!problem && limits_.uptick && (grows || exposure_.has_new_price)) {
            problem = check_uptick();
        }
        return problem;
    }

private:
    [[nodiscard]] Decimal decimal(auto value) const { return market_.instrument.decimal(value); }
    [[nodiscard]] std::string amount() const {
        return decimal(signed_by(terms_.side, terms_.quantity)).to_string();
    }

    // How far the position would lean to the order's side, if all on that side filled.
    [[nodiscard]] Quantity worst_case() const {
        return signed_by(terms_.side, position_.amount) + position_.open[index_of(terms_.side)] +
               exposure_.growth;
    }

    [[nodiscard]] Breach check_amount(Decimal limit) const {
        if (decimal(terms_.quantity) <= limit) {
            return std::nullopt;
        }
        return fmt::format("amount {} is too large; {}'s limit order_amount is {}", amount(),
                           owner_, limit.to_string());
    }

    [[nodiscard]] Breach check_position(Decimal limit) const {
        if (decimal(worst_case()) <= limit) {
            return std::nullopt;
        }
        return fmt::format(
            "amount {} could take the {} position to {}, open orders included; {}'s limit position "
            "is {}",
            amount(), market_.instrument.symbol,
            decimal(signed_by(terms_.side, worst_case())).to_string(), owner_, limit.to_string());
    }

    // A stop will enter the book when the market is at its stop price.
    [[nodiscard]] Breach check_band(const PriceBand& band) const {
        const std::optional<Price> stop = terms_.instructions.stop_price;
        const std::optional<Decimal> centre = stop ? decimal(*stop) : market_.mark_price();
        if (!terms_.price || !centre) {
            return std::nullopt;
        }
        const Int128 distance = magnitude(finely(decimal(*terms_.price)) - finely(*centre));
        if (band.is_percent ? distance * power_of_ten(band.width.scale + 2) <=
                                  finely(*centre) * band.width.mantissa
                            : distance <= finely(band.width)) {
            return std::nullopt;
        }
        return fmt::format("price {} is too far from {} {}; {}'s limit price_band is {}",
                           decimal(*terms_.price).to_string(), stop ? "stop_price" : "the market's",
                           centre->to_string(), owner_, band.to_string());
    }

    [[nodiscard]] Breach check_uptick() const {
        const std::optional<Decimal> last = market_.last_price;
        if (terms_.side == Side::buy || worst_case() <= Quantity{} || !last ||
            exposure_.is_uptick_exempt) {
            return std::nullopt;
        }
        const Decimal price = decimal(terms_.price.value_or(Price{}));
        if (price > *last || (price == *last && market_.has_ticked_up)) {
            return std::nullopt;
        }
        return fmt::format(
            "amount {} sells short at {}; {}'s limit uptick needs a price {} the last trade's {}",
            amount(), terms_.price ? "price " + price.to_string() : "any price", owner_,
            market_.has_ticked_up ? "at or above" : "above", last->to_string());
    }

    const RiskLimits& limits_;
    std::string_view owner_;
    const Exposure& exposure_;
    const Terms& terms_;
    const Position& position_;
    const Market& market_;
};

}  // namespace

std::optional<Refusal> check_risk(const Exposure& exposure, const Position& position,
                                  const Market& market) {
    const auto assess = [&](const RiskLimits& limits, std::string_view owner) {
        return Assessment(limits, owner, exposure, position, market).first_problem();
    };
    Breach problem = assess(position.account->limits.risk, the_account);
    if (!problem) {
        problem = assess(market.instrument.limits, market.instrument.symbol);
    }
    return problem ? std::optional(Refusal{Code::risk_limit, std::move(*problem)}) : std::nullopt;
}

std::optional<Refusal> Throttle::admit(const Account& account, Timestamp now) {
    const std::optional<std::int64_t> limit = account.limits.risk.messages_per_second;
    return limit ? admit({account.id, std::nullopt}, *limit, the_account, now) : std::nullopt;
}

std::optional<Refusal> Throttle::admit(const Position& position, Timestamp now) {
    const Instrument& instrument = *position.instrument;
    const std::optional<std::int64_t> limit = instrument.limits.messages_per_second;
    return limit ? admit({position.account->id, instrument.id}, *limit, instrument.symbol, now)
                 : std::nullopt;
}

std::optional<Refusal> Throttle::admit(const Key& key, std::int64_t limit, std::string_view owner,
                                       Timestamp now) {
    const Timestamp horizon = now - std::chrono::seconds(1);
    std::deque<Timestamp>& times = recent_[key];
    while (!times.empty() && times.front() <= horizon) {
        times.pop_front();
    }
    if (std::ssize(times) < limit) {
        times.push_back(now);
        return std::nullopt;
    }
    return Refusal{
        Code::message_limit,
        fmt::format("this is message {} within a second; {}'s limit messages_per_second is {}, so "
                    "wait {} ms",
                    limit + 1, owner, limit,
                    std::chrono::ceil<std::chrono::milliseconds>(times.front() - horizon).count())};
}

void Throttle::forget(std::optional<AccountId> account) {
    std::erase_if(recent_,
                  [&](const auto& entry) { return !account || entry.first.first == *account; });
}

}  // namespace jxtp
