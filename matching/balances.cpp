#include "matching/balances.hpp"

#include <fmt/core.h>

namespace jxtp {
namespace {

constexpr int converted_decimals = 10;

class Rate {
public:
    Rate(const Venue& venue, const CashAccount& cash) {
        if (const Market* pair = pair_for(venue, cash)) {
            middle_ = pair->mark_price().value_or(Decimal{});
            is_inverse_ = pair->instrument.currency == cash.currency;
        }
    }

    [[nodiscard]] bool is_known() const { return middle_.mantissa != 0; }
    [[nodiscard]] Money operator()(const Money& sum) const {
        return is_inverse_ ? sum.over(middle_, converted_decimals)
                           : sum.times(middle_, converted_decimals);
    }

private:
    Decimal middle_;
    bool is_inverse_ = false;
};

Balance own_balance(const CashAccount& cash) {
    const Valuation& held = cash.held;
    const Money with_profit = cash.cash + held.unrealized;
    return {.cash = cash.cash,
            .reserved = cash.reserved,
            .margin = held.margin,
            .maintenance = held.maintenance,
            .available = with_profit - held.margin - cash.reserved,
            .equity = with_profit + held.paid,
            .fees = cash.fees,
            .is_called = cash.is_called};
}

}  // namespace

const Market* pair_for(const Venue& venue, const CashAccount& cash) {
    const std::string& own = cash.account->currency;
    return own.empty() || own == cash.currency ? nullptr : venue.pair_of(own, cash.currency);
}

const CashAccount& pool_of(const Venue& venue, const CashAccount& cash) {
    return Rate(venue, cash).is_known()
               ? venue.funds(cash.account->id).cash.at(cash.account->currency)
               : cash;
}

Money in_pool(const Venue& venue, const CashAccount& cash, const Money& sum) {
    const Rate rate(venue, cash);
    return rate.is_known() ? rate(sum) : sum;
}

Balance balance_of(const Venue& venue, const CashAccount& cash) {
    Balance balance = own_balance(cash);
    if (cash.currency != cash.account->currency) {
        return balance;
    }
    for (const auto& [currency, other] : venue.funds(cash.account->id).cash) {
        if (const Rate rate(venue, other); rate.is_known()) {
            const Balance more = own_balance(other);
            for (const auto sum : {&Balance::reserved, &Balance::margin, &Balance::maintenance,
                                   &Balance::available, &Balance::equity}) {
                balance.*sum += rate(more.*sum);
            }
        }
    }
    return balance;
}

std::string margin_call_text(std::string_view currency, const Balance& balance) {
    return fmt::format("margin call: equity {0} {2} is below the maintenance margin of {1} {2}",
                       balance.equity.to_string(), balance.maintenance.to_string(), currency);
}

}  // namespace jxtp
