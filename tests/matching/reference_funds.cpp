// The reference's money. It keeps cash alone, and works all else out anew from orders and
// positions.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "reference_engine.hpp"

namespace jxtp::test {

bool ReferenceEngine::is_funded(AccountId account) const {
    return account != house_account && index_of(account) <= plan_.funded_accounts;
}

bool ReferenceEngine::is_liquidating(AccountId account) {
    return account == alice && purses_[account].is_called;
}

bool ReferenceEngine::can_liquidate() {
    const int direction = holdings_[alice].amount.sign();
    return is_liquidating(alice) && !is_halted_ && direction != 0 && best(direction) != nullptr;
}

// Without so much of the first lots.
Fraction ReferenceEngine::worth(const std::vector<Lot>& lots, Fraction skipped) const {
    Fraction value;
    for (const Lot& lot : lots) {
        const Fraction left_out = std::min(skipped, lot.size);
        skipped -= left_out;
        value += (lot.size - left_out) * lot.price * fraction(plan_.multiplier);
    }
    return value;
}

Fraction ReferenceEngine::plain_fee(const std::vector<Lot>& lots, bool is_maker) const {
    const Fees fees = plan_.fees.value_or(Fees{});
    return rounded((worth(lots) * fraction(is_maker ? fees.maker : fees.taker)) +
                   (size_of(lots) * fraction(fees.per_unit)));
}

Fraction ReferenceEngine::fee_due(const Entry& order, const Fraction& plain) const {
    const Fraction minimum = fraction(plan_.fees.value_or(Fees{}).minimum);
    return minimum == 0 ? plain
                        : std::max<Fraction>(order.plain_fees + plain, minimum) - order.charged;
}

Fraction ReferenceEngine::fee_to_reserve(const Entry& order, const std::vector<Lot>& lots) const {
    const Fees fees = plan_.fees.value_or(Fees{});
    const bool as_maker = fees.maker > std::max(fees.taker, Decimal{});
    return lots.empty() ? 0 : std::max<Fraction>(fee_due(order, plain_fee(lots, as_maker)), 0);
}

Fraction ReferenceEngine::to_open(int direction, const std::vector<Lot>& lots,
                                  const Fraction& reducing) const {
    if (plan_.margin) {
        return rounded(worth(lots, reducing) * fraction(plan_.margin->initial));
    }
    return direction > 0 ? worth(lots) : 0;
}

Fraction ReferenceEngine::reducible(AccountId account, int direction) {
    return std::max<Fraction>(holdings_[account].amount * -direction, 0);
}

Fraction ReferenceEngine::reserved(AccountId account, const Entry* except) {
    std::map<int, const Entry*> by_arrival;
    for (const Entry& order : orders_) {
        if (order.is_open() && order.account == account && &order != except) {
            by_arrival.emplace(order.arrival, &order);
        }
    }
    Fraction sum;
    std::map<int, std::vector<Lot>> sides;
    for (const auto& [arrival, order] : by_arrival) {
        const Lot lot{order->left(), order->price.value_or(order->stop.value_or(0))};
        sides[order->direction()].push_back(lot);
        sum += fee_to_reserve(*order, {lot});
    }
    for (const auto& [direction, lots] : sides) {
        sum += to_open(direction, lots, reducible(account, direction));
    }
    return sum;
}

Fraction ReferenceEngine::mark() {
    if (best(1) != nullptr && best(-1) != nullptr) {
        return (best(1)->price.value_or(0) + best(-1)->price.value_or(0)) / 2;
    }
    return prints_.empty() ? 0 : prints_.back();
}

Fraction ReferenceEngine::margin(AccountId account, Decimal MarginRates::* rate) {
    return rounded(worth({{abs(holdings_[account].amount), mark()}}) *
                   fraction(plan_.margin.value_or(MarginRates{}).*rate));
}

Fraction ReferenceEngine::with_profit(AccountId account) {
    const Holding& holding = holdings_[account];
    const Fraction profit =
        (mark() - holding.average) * holding.amount * fraction(plan_.multiplier);
    return purses_[account].cash + (plan_.margin ? rounded(profit) : 0);
}

Fraction ReferenceEngine::available(AccountId account, const Entry* except) {
    return with_profit(account) - margin(account, &MarginRates::initial) -
           reserved(account, except);
}

bool ReferenceEngine::lacks_funds(const Entry& order, const Entry* except, bool is_amendment) {
    const AccountId account = order.account;
    const int direction = order.direction();
    if (!is_funded(account)) {
        return false;
    }
    Fraction reducing = reducible(account, direction);
    for (const Entry& other : orders_) {
        if (other.is_open() && other.account == account && other.direction() == direction &&
            &other != except) {
            reducing = std::max<Fraction>(reducing - other.left(), 0);
        }
    }
    if (!plan_.margin && direction < 0) {
        return order.left() > reducing;
    }
    std::vector<Lot> lots{{order.left(), order.price.value_or(order.stop.value_or(0))}};
    if (!order.price && !order.is_waiting) {
        lots = would_fill(order);
    } else if (direction < 0 && !order.is_waiting && best(1) != nullptr) {
        lots[0].price = std::max(lots[0].price, best(1)->price.value_or(0));
    }
    if (plan_.margin && size_of(lots) <= reducing) {
        return false;
    }
    const Fraction need = to_open(direction, lots, reducing) + fee_to_reserve(order, lots);
    const Fraction released = is_amendment ? reserved(account) - reserved(account, except) : 0;
    return is_liquidating(account) || (need > released && need > available(account, except));
}

void ReferenceEngine::post(AccountId account, std::string_view kind, const Fraction& amount) {
    purses_[account].cash += amount;
    if (amount != 0) {
        lines_.push_back(fmt::format("entry: {} {} {}", name_of(account), kind, text_of(amount)));
        lines_.push_back(fmt::format("entry: house {} {}", kind, text_of(-amount)));
    }
}

// Returns the fee.
Fraction ReferenceEngine::settle(Entry& order, const Lot& lot, bool is_maker,
                                 const Fraction& realized_before) {
    if (order.account == house_account) {
        return 0;
    }
    const Fraction plain = plain_fee({lot}, is_maker);
    Fraction fee = fee_due(order, plain);
    order.plain_fees += plain;
    order.charged += fee;
    if (!is_funded(order.account)) {
        return fee;
    }
    const Fraction multiplier = fraction(plan_.multiplier);
    if (plan_.margin) {
        post(order.account, "profit",
             rounded(holdings_[order.account].realized * multiplier) -
                 rounded(realized_before * multiplier));
    } else {
        post(order.account, "trade", worth({lot}) * -order.direction());
    }
    post(order.account, "fee", -fee);
    purses_[order.account].fees += fee;
    return fee;
}

int ReferenceEngine::execute(const Transfer& command) {
    const Fraction amount = fraction(command.amount);
    if (!is_funded(command.account) || (amount < 0 && -amount > available(command.account))) {
        return 20;
    }
    post(command.account, "transfer", amount);
    paid_ = command.account;
    return 0;
}

void ReferenceEngine::review_funds() {
    std::set<std::string> lines;
    for (std::size_t index = 1; index <= plan_.funded_accounts; ++index) {
        const auto account = static_cast<AccountId>(index);
        Purse& purse = purses_[account];
        const Fraction& amount = holdings_[account].amount;
        const Fraction equity =
            with_profit(account) + (plan_.margin ? 0 : worth({{amount, mark()}}));
        const Fraction maintenance = margin(account, &MarginRates::maintenance);
        const bool goes_on = is_liquidating(account) && amount != 0 && paid_ != account;
        const bool is_called = goes_on || (plan_.margin && amount != 0 && equity < maintenance);
        const bool was_called = std::exchange(purse.is_called, is_called);
        if (is_called && !was_called) {
            lines.insert(
                fmt::format("margin call: {} needs {}", name_of(account), text_of(maintenance)));
        }
        const Fraction now = reserved(account);
        if (std::exchange(purse.told_reserved, now) != now || is_called != was_called ||
            paid_ == account || std::ranges::count(touched_, account) > 0) {
            lines.insert(fmt::format(
                "balance: {} cash {}, reserved {}, margin {}, available {}, equity {}, fees {}{}",
                name_of(account), text_of(purse.cash), text_of(now),
                text_of(margin(account, &MarginRates::initial)), text_of(available(account)),
                text_of(equity), text_of(purse.fees), is_called ? ", called" : ""));
        }
    }
    std::ranges::copy(lines, std::back_inserter(lines_));
}

}  // namespace jxtp::test
