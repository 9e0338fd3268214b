// The treasury's reasons to refuse an order or a transfer.
#include <fmt/core.h>

#include <algorithm>

#include "matching/balances.hpp"
#include "matching/treasury.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

// An order by itself, after those on its side that are there already.
struct Need {
    Money sum;
    bool only_reduces;
};

Need need_of(const Position& position, const Market& market, const Demand& demand,
             Quantity reducing) {
    const Instrument& instrument = market.instrument;
    const Quantity free = instrument.margin ? std::min(reducing, demand.size) : Quantity{};
    Turnover all;
    Turnover opening;
    if (demand.price) {
        // A sale fills at the bid, however little it asks.
        const Level* bid =
            demand.side == Side::sell && !demand.is_stop ? market.book.best(Side::buy) : nullptr;
        const Price price = bid != nullptr ? std::max(bid->price, *demand.price) : *demand.price;
        all = {price, demand.size};
        opening = {price, demand.size - free};
    } else {
        const Taker taker{demand.side, std::nullopt, &position};
        opening = all = market.book.would_fill(taker, demand.size);
        opening -= market.book.would_fill(taker, free);
    }
    static constexpr OrderCosts none;
    const OrderCosts& costs = demand.replaces != nullptr ? demand.replaces->costs() : none;
    return {cost_to_open(instrument, demand.side, opening) + fee_to_reserve(position, costs, all),
            all.size <= reducing && (instrument.margin || demand.side == Side::sell)};
}

Refusal refuse_funds(std::string reason) {
    return {Code::insufficient_funds, std::move(reason)};
}

// `released` is in the cash's own currency, like `needed`.
std::optional<Refusal> check_available(const Venue& venue, const CashAccount& cash,
                                       std::string_view subject, const Money& needed,
                                       const Money& released = {}) {
    const CashAccount& pool = pool_of(venue, cash);
    const Money wanted = in_pool(venue, cash, needed);
    const Money available = balance_of(venue, pool).available + in_pool(venue, cash, released);
    if (wanted <= available) {
        return std::nullopt;
    }
    const std::string& own = cash.account->currency;
    return refuse_funds(fmt::format(
        "{} needs {} {}{}, and {} {} is available{}", subject, wanted.to_string(), pool.currency,
        &pool != &cash ? fmt::format(" ({} {})", needed.to_string(), cash.currency) : "",
        available.to_string(), pool.currency,
        own.empty() || pool.currency == own
            ? ""
            : fmt::format("; no listed pair has a price between {} and {}", pool.currency, own)));
}

}  // namespace

Price likely_price(const Market& market, Side side, std::span<const Step> steps) {
    Price highest;
    for (const Step& step : steps) {
        highest = std::max(highest, step.price.value_or(Price{}));
    }
    const Level* best = market.book.best(opposite(side));
    if (highest != Price{}) {
        return highest;
    }
    return best != nullptr ? best->price : market.price_for_stops(side).value_or(Price{});
}

Quantity reducible(const Position& position, Side side) {
    return std::max(signed_by(opposite(side), position.amount), Quantity{});
}

Money cost_to_open(const Instrument& instrument, Side side, const Turnover& turnover) {
    if (turnover.value == 0 || (!instrument.margin && side == Side::sell)) {
        return {};
    }
    return instrument.margin ? instrument.portion({turnover.value, instrument.value_scale()},
                                                  instrument.margin->initial)
                             : worth(instrument, turnover);
}

std::optional<Refusal> Treasury::check(const Position& position, const Demand& demand) {
    Funding& funding = *position.funding;
    const Market& market = venue_.market(position.instrument->id);
    const Instrument& instrument = market.instrument;
    const Quantity offered =
        position.open[index_of(demand.side)] -
        (demand.replaces != nullptr ? demand.replaces->unfilled() : Quantity{});
    const Quantity reducing = std::max(reducible(position, demand.side) - offered, Quantity{});
    if (!instrument.margin && demand.side == Side::sell && demand.size > reducing) {
        return refuse_funds(fmt::format(
            "the order sells {} {}, and {} is available: the account holds {}, and has {} on offer",
            instrument.decimal(demand.size).to_string(), instrument.symbol,
            instrument.decimal(reducing).to_string(),
            instrument.decimal(position.amount).to_string(),
            instrument.decimal(offered).to_string()));
    }
    const Need need = need_of(position, market, demand, reducing);
    if (need.only_reduces) {  // or an account in trouble could not get out
        return std::nullopt;
    }
    if (venue_.funds(position.account->id).is_liquidating) {
        return refuse_funds("the account is being liquidated, and can only reduce its positions");
    }
    revalue(funding);
    const Money reserved = funding.has_new_orders ? reserved_by(funding) : funding.reserved;
    Money released;
    if (demand.replaces != nullptr) {
        Reservations& orders = funding.orders.at(index_of(demand.side));
        orders.remove(*demand.replaces);
        released = reserved - reserved_by(funding);
        orders.add(*demand.replaces);
    }
    return need.sum <= released ? std::nullopt
                                : check_available(venue_, *funding.cash, "the order", need.sum,
                                                  released + funding.reserved - reserved);
}

std::vector<Order*> Treasury::unaffordable_at(Price price, std::span<Order* const> orders) {
    std::map<const CashAccount*, Money> claimed;
    std::map<std::pair<const Position*, Side>, Quantity> filled;
    std::vector<Order*> lacking;
    for (Order* order : orders) {
        const Position& position = *order->position;
        revalue(*position.funding);
        update_reserved(*position.funding);
        Quantity& earlier = filled[{&position, order->side}];
        const auto need_at = [&](Price each) {
            return need_of(position, venue_.market(position.instrument->id),
                           {order->side, order->unfilled(), each, order, true},
                           std::max(reducible(position, order->side) - earlier, Quantity{}));
        };
        if (const Need need = need_at(price); !need.only_reduces) {
            const CashAccount& cash = *position.funding->cash;
            const CashAccount& pool = pool_of(venue_, cash);
            const Money more =
                in_pool(venue_, cash, need.sum - need_at(reserved_price(*order)).sum);
            if (balance_of(venue_, pool).available < claimed[&pool] + more) {
                lacking.push_back(order);
                continue;
            }
            claimed[&pool] += more;
        }
        earlier += order->unfilled();
    }
    return lacking;
}

std::optional<Refusal> Treasury::transfer(const Transfer& command) {
    const Account& account = venue_.account(command.account);
    const auto& all = venue_.funds(command.account).cash;
    if (!account.is_funded) {
        return refuse_funds(fmt::format("account {} is not funded; only one with `cash` is",
                                        in_quotes(account.name)));
    }
    // Orders may have expired earlier in this command.
    for (auto& [instrument, funding] : venue_.funds(command.account).fundings) {
        revalue(funding);
        update_reserved(funding);
    }
    const auto known = all.find(command.currency);
    if (known == all.end() && all.size() >= max_currencies) {
        return Refusal{Code::message_limit,
                       fmt::format("an account can have up to {} currencies", max_currencies)};
    }
    const Money amount(command.amount);
    if (amount.is_negative()) {
        const CashAccount none{{&account, std::string(command.currency)}};
        if (std::optional<Refusal> refusal = check_available(
                venue_, known != all.end() ? known->second : none, "the withdrawal", -amount)) {
            return refusal;
        }
    }
    book(venue_.cash(command.account, command.currency), command.kind, amount);
    paid_in_ = command.account;
    return std::nullopt;
}

}  // namespace jxtp
