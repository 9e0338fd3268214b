#include "tools/report/statement.hpp"

#include <algorithm>
#include <deque>

#include "server/core/read_listings.hpp"

namespace jxtp {
namespace {

// One position, as the history is played again. Its sums are without the multiplier.
struct Running {
    InstrumentFigures* figures = nullptr;
    Decimal multiplier{1};
    Decimal amount{};
    Money flows{};                  // of cash
    std::optional<Decimal> mark{};  // the price of its own last trade
    Money profit{};                 // as the curve has it, with the multiplier and before fees
    Money ordered{};
    Money filled{};

    [[nodiscard]] Money worth(const Money& sum) const { return sum.times(multiplier); }

    // Returns by how much it has changed.
    Money revalue() {
        const Money now = mark ? worth(flows + Money(*mark).times(amount)) : profit;
        return now - std::exchange(profit, now);
    }
};

Money magnitude_of(Decimal amount) {
    return Money({magnitude(amount.mantissa), amount.scale});
}

// An IOC or FOK order's price is a rounded average.
Money signed_value_of(const TradeReport& trade) {
    if (trade.fills.empty()) {
        return Money(trade.price).times(trade.amount);
    }
    Money value;
    for (const FillReport& fill : trade.fills) {
        value += Money(fill.price).times(fill.volume);
    }
    return trade.amount.mantissa < 0 ? -value : value;
}

// The sum of some trades.
struct Net {
    Decimal amount;
    Money value;
    Money fee;

    void add(const TradeReport& trade) {
        amount = amount.minus(-trade.amount).value_or(Decimal{});
        value += signed_value_of(trade);
        fee += trade.fee;
    }
};

class Accountant {
public:
    Accountant(DatabaseReader& database, const std::string& account)
        : database_(database), filter_{account}, statement_{account} {}

    AccountStatement run() {
        read_holdings();
        database_.read_orders(filter_, [&](const OrderReport& order) { count(order); });
        // What the trades do not explain is the starting position.
        database_.read_trades(filter_, [&](const TradeReport& trade) {
            Running& running = position_in(trade.instrument);
            running.amount = running.amount.minus(trade.amount).value_or(Decimal{});
            running.flows += signed_value_of(trade);
            if (trade.revises && trade.revises->trade != TradeId{}) {
                revisions_[trade.revises->trade].add(trade);
            }
        });
        database_.read_ledger(filter_, [&](const LedgerEntry& entry) {
            if (entry.instrument.empty()) {
                payments_.push_back({entry.time, std::string(entry.currency), entry.amount});
            }
        });
        database_.read_trades(filter_, [&](const TradeReport& trade) { book(trade); });
        pay_until(Timestamp::max());
        add_up();
        return std::move(statement_);
    }

private:
    struct Payment {
        Timestamp time;
        std::string currency;
        Money amount;
    };

    Running& position_in(std::string_view symbol) {
        auto found = positions_.find(symbol);
        if (found == positions_.end()) {
            InstrumentFigures& figures = statement_.instruments[std::string(symbol)];
            figures.currency = quote_currency(symbol);
            found = positions_.emplace(symbol, Running{&figures}).first;
        }
        return found->second;
    }

    void read_holdings() {
        database_.read_balances(filter_, [&](const BalanceRecord& balance) {
            statement_.currencies[std::string(balance.currency)].cash = balance.cash;
        });
        database_.read_positions(filter_, [&](const PositionRecord& held) {
            Running& running = position_in(held.instrument);
            running.multiplier = held.multiplier.value_or(Decimal{1});
            running.amount = held.amount;
            running.flows = held.cash;
            InstrumentFigures& figures = *running.figures;
            figures.currency = held.currency.empty() ? figures.currency : held.currency;
            figures.position = held.amount;
            figures.realized = held.realized;
            if (const auto last = last_prices_.find(held.instrument); last != last_prices_.end()) {
                const int places =
                    held.amount.scale + last->second.scale + running.multiplier.scale;
                figures.unrealized =
                    (Money(last->second).times(held.amount) - held.cost)
                        .times(running.multiplier, std::max(least_decimals, places));
            }
        });
    }

    void count(const OrderReport& order) {
        Running& running = position_in(order.instrument);
        ++running.figures->orders;
        running.ordered += magnitude_of(order.amount);
        running.filled += magnitude_of(order.filled);
        sides_.add(order);
    }

    void book(const TradeReport& trade) {
        pay_until(trade.time);
        last_time_ = trade.time;
        Running& running = position_in(trade.instrument);
        InstrumentFigures& figures = *running.figures;
        const Money value = signed_value_of(trade);
        const Money size = running.worth(value.is_negative() ? -value : value);
        const Money volume = sides_.takes_back(trade) ? -size : size;
        figures.trades += trade.revises ? 0 : 1;
        figures.fees += trade.fee;
        figures.volume += volume;
        if (trade.liquidity) {
            (trade.liquidity == Liquidity::maker ? figures.maker_volume : figures.taker_volume) +=
                volume;
        }
        if (!trade.revises || trade.revises->trade == TradeId{}) {
            move_curve(running, trade);
        }
    }

    // With the trade as its busts and corrections have left it.
    void move_curve(Running& running, const TradeReport& trade) {
        const auto revised = revisions_.find(trade.id);
        Net net = revised != revisions_.end() ? revised->second : Net{};
        net.add(trade);
        running.amount = running.amount.minus(-net.amount).value_or(Decimal{});
        running.flows += -net.value;
        if (revised != revisions_.end() && net.amount.mantissa != 0) {
            running.mark = net.value.per(net.amount, std::max(least_decimals, trade.price.scale));
        } else if (revised == revisions_.end() && !trade.revises) {
            running.mark = trade.fills.empty() ? trade.price : trade.fills.back().price;
        }
        curve_of(*running.figures).add_profit(trade.time, running.revalue() - net.fee);
    }

    EquityCurve& curve_of(const InstrumentFigures& figures) {
        return statement_.currencies[figures.currency].curve;
    }

    void pay_until(Timestamp time) {
        for (; !payments_.empty() && payments_.front().time <= time; payments_.pop_front()) {
            const Payment& payment = payments_.front();
            statement_.currencies[payment.currency].curve.add_payment(payment.time, payment.amount);
            last_time_ = payment.time;
        }
    }

    void add_up() {
        std::map<std::string, Money> last_moves;
        for (auto& [symbol, running] : positions_) {
            InstrumentFigures& figures = *running.figures;
            if (figures.orders == 0 && figures.position.mantissa == 0 && figures.net().is_zero()) {
                statement_.instruments.erase(symbol);  // a reset has left its row
                continue;
            }
            if (figures.orders > 0) {
                figures.orders_filled = static_cast<double>(figures.orders) *
                                        approximately(running.filled) /
                                        approximately(running.ordered);
            }
            if (const auto last = last_prices_.find(symbol); last != last_prices_.end()) {
                running.mark = last->second;
                last_moves[figures.currency] += running.revalue();
            }
            Figures& total = statement_.currencies[figures.currency];
            for (const auto sum :
                 {&Figures::realized, &Figures::unrealized, &Figures::fees, &Figures::volume,
                  &Figures::maker_volume, &Figures::taker_volume}) {
                total.*sum += figures.*sum;
            }
            total.trades += figures.trades;
            total.orders += figures.orders;
            total.orders_filled += figures.orders_filled;
        }
        for (const auto& [currency, move] : last_moves) {
            if (!move.is_zero()) {
                statement_.currencies[currency].curve.add_profit(last_time_, move);
            }
        }
    }

    // An offset that takes a trade back goes against its order's side. Ids rise, so one number an
    // order says which that is.
    class Sides {
    public:
        void add(const OrderReport& order) {
            if (order.amount.mantissa < 0) {
                sales_.push_back(order.id);
            }
        }
        [[nodiscard]] bool takes_back(const TradeReport& trade) const {
            return trade.revises && std::ranges::binary_search(sales_, trade.order_id) !=
                                        (trade.amount.mantissa < 0);
        }

    private:
        std::vector<OrderId> sales_;
    };

    DatabaseReader& database_;
    HistoryFilter filter_;
    AccountStatement statement_;
    std::map<std::string, Decimal, std::less<>> last_prices_ = database_.last_prices();
    std::map<std::string, Running, std::less<>> positions_;
    std::deque<Payment> payments_;
    std::map<TradeId, Net> revisions_;  // of each trade that has any
    Sides sides_;
    Timestamp last_time_;
};

}  // namespace

double approximately(const Money& sum) {
    return std::stod(sum.to_string());
}

std::optional<double> Figures::maker_share() const {
    const Money known = maker_volume + taker_volume;
    return known.is_zero() ? std::nullopt
                           : std::optional(approximately(maker_volume) / approximately(known));
}

std::optional<double> Figures::fill_ratio() const {
    return orders == 0 ? std::nullopt : std::optional(orders_filled / static_cast<double>(orders));
}

AccountStatement statement_of(DatabaseReader& database, const std::string& account) {
    return Accountant(database, account).run();
}

}  // namespace jxtp
