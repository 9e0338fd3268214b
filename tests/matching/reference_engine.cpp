#include "reference_engine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace jxtp::test {
namespace {

std::string_view name_of(AccountId account) {
    constexpr std::array<std::string_view, 4> names{"house", "alice", "bob", "carol"};
    return names.at(index_of(account));
}

bool is_valid(std::optional<Decimal> price, std::optional<Decimal> amount) {
    return (!price || (fraction(*price) > 0 && denominator(fraction(*price) * 20) == 1)) &&
           (!amount || (fraction(*amount) != 0 && denominator(fraction(*amount) * 2) == 1));
}

}  // namespace

ReferenceEngine::Lines ReferenceEngine::apply(const Command& command, Timestamp now) {
    now_ = now;
    replies_.clear();
    statuses_.clear();
    touched_.clear();
    expire();
    if (const int code =
            std::visit([this](const auto& kind) { return this->execute(kind); }, command)) {
        replies_.push_back(fmt::format("refused {}", code));
    }
    Lines lines = replies_;
    lines.insert(lines.end(), statuses_.begin(), statuses_.end());
    for (const AccountId account : touched_) {
        const Holding& holding = holdings_[account];
        lines.push_back(fmt::format("{} holds {} @ {}, realized {}", name_of(account),
                                    text_of(holding.amount), text_of(holding.average),
                                    text_of(holding.realized)));
    }
    return lines;
}

void ReferenceEngine::expire() {
    std::multimap<Expiration, Entry*> due;
    for (Entry& order : orders_) {
        if (order.is_open && order.expiration && *order.expiration <= now_) {
            due.emplace(*order.expiration, &order);
        }
    }
    for (const auto& [time, order] : due) {
        close(*order, "CANCELLED expired");
    }
}

int ReferenceEngine::execute(const NewOrder& command) {
    if (command.instrument != "X") {
        return 7;
    }
    if (command.id && find(command.account, command.id->text) != nullptr) {
        return 9;
    }
    if (!is_valid(command.price, command.amount) ||
        (command.expiration && *command.expiration <= now_)) {
        return 10;
    }
    Entry order{command.account,
                command.id ? std::string(command.id->text) : "",
                fraction(command.amount),
                command.price ? std::optional(fraction(*command.price)) : std::nullopt,
                command.mode,
                command.expiration};
    Fraction available;
    for (const Entry* maker : makers_for(order)) {
        available += maker->left();
    }
    if ((order.mode == Mode::fok && available < order.left()) ||
        (order.mode == Mode::ioc && available == 0)) {
        return 11;
    }
    while (order.id.empty() || find(order.account, order.id) != nullptr) {
        order.id = std::to_string(++assigned_id_);
    }
    if (!is_immediate(order.mode)) {
        replies_.push_back(status_line(order, "ACCEPTED"));
    }
    match(orders_.emplace_back(order));
    return 0;
}

int ReferenceEngine::execute(const CancelOrder& command) {
    Entry* order = find(command.account, command.order);
    if (order == nullptr || !order->is_open) {
        return order == nullptr ? 8 : 17;
    }
    close(*order, "CANCELLED requested");
    return 0;
}

int ReferenceEngine::execute(const AmendOrder& command) {
    Entry* order = find(command.account, command.order);
    if (order == nullptr || !order->is_open) {
        return order == nullptr ? 8 : 17;
    }
    const Fraction amount = command.amount ? fraction(*command.amount) : order->amount;
    if (!is_valid(command.price, command.amount) || amount.sign() != order->amount.sign() ||
        abs(amount) <= abs(order->filled)) {
        return 10;
    }
    const auto price = command.price ? std::optional(fraction(*command.price)) : order->price;
    const bool moves = price != order->price || abs(amount) > abs(order->amount);
    order->amount = amount;
    order->price = price;
    if (moves) {
        match(*order);
    }
    if (order->is_open) {
        statuses_.push_back(status_line(*order, "ACCEPTED"));
    }
    return 0;
}

int ReferenceEngine::execute(const QuoteHouse& command) {
    std::erase_if(orders_, [](const Entry& order) { return order.account == house_account; });
    for (const HouseOrder& wanted : command.orders) {
        const Fraction size = fraction({wanted.quantity.units, 1});
        const Entry order{house_account, "-", wanted.side == Side::buy ? size : -size,
                          fraction({wanted.price.units, 2})};
        if (command.may_trade || makers_for(order).empty()) {
            match(orders_.emplace_back(order));
        }
    }
    return 0;
}

ReferenceEngine::Entry* ReferenceEngine::find(AccountId account, std::string_view id) {
    const auto found = std::ranges::find_if(
        orders_, [&](const Entry& order) { return order.account == account && order.id == id; });
    return found == orders_.end() ? nullptr : &*found;
}

std::vector<ReferenceEngine::Entry*> ReferenceEngine::makers_for(const Entry& taker) {
    const int direction = taker.amount.sign();
    const auto cost = [&](const Entry& order) { return order.price.value_or(0) * direction; };
    std::vector<Entry*> makers;
    for (Entry& maker : orders_) {
        if (maker.is_open && maker.amount.sign() != direction &&
            (!taker.price || cost(maker) <= cost(taker))) {
            makers.push_back(&maker);
        }
    }
    std::ranges::sort(makers, [&](const Entry* a, const Entry* b) {
        return cost(*a) != cost(*b) ? cost(*a) < cost(*b) : a->arrival < b->arrival;
    });
    return makers;
}

void ReferenceEngine::match(Entry& taker) {
    taker.arrival = ++arrivals_;
    const bool is_one_trade = is_immediate(taker.mode);
    const int one_trade_id = is_one_trade ? ++trade_ids_ : 0;
    Fraction value;
    std::string legs = " in";
    for (Entry* maker : makers_for(taker)) {
        const Fraction size = std::min(taker.left(), maker->left());
        const Fraction price = maker->price.value_or(0);
        if (size == 0) {
            break;
        }
        value += size * price;
        legs += fmt::format(" {}@{}", text_of(size), text_of(price));
        book(taker, size, price);
        book(*maker, size, price);
        if (maker->left() == 0) {
            close(*maker, "FILLED");
        }
    }
    if (is_one_trade) {
        const Fraction size = abs(taker.filled);
        replies_.insert(replies_.begin(),
                        trade_line(one_trade_id, taker, size, value / size) + legs);
        taker.is_open = false;
    } else if (taker.left() == 0) {
        close(taker, "FILLED");
    }
}

// The textbook's average cost: close what can be closed at the average, then add the rest to it.
void ReferenceEngine::book(Entry& order, const Fraction& size, const Fraction& price) {
    const int direction = order.amount.sign();
    order.filled += size * direction;
    if (!is_immediate(order.mode)) {
        replies_.push_back(trade_line(++trade_ids_, order, size, price));
    }
    Holding& holding = holdings_[order.account];
    const Fraction closed =
        holding.amount.sign() == -direction ? std::min(size, abs(holding.amount)) : Fraction();
    holding.realized += closed * (holding.average - price) * direction;
    const Fraction kept = abs(holding.amount) - closed;
    const Fraction opened = size - closed;
    holding.amount += size * direction;
    holding.average = holding.amount == 0
                          ? Fraction()
                          : (kept * holding.average + opened * price) / (kept + opened);
    if (std::ranges::find(touched_, order.account) == touched_.end()) {
        touched_.push_back(order.account);
    }
}

void ReferenceEngine::close(Entry& order, const std::string& status) {
    order.is_open = false;
    if (order.account != house_account) {
        statuses_.push_back(status_line(order, status));
    }
}

std::string ReferenceEngine::status_line(const Entry& order, const std::string& status) {
    return fmt::format("{} {} {} {} of {} @ {}", name_of(order.account), order.id, status,
                       text_of(order.filled), text_of(order.amount),
                       text_of(order.price.value_or(0)));
}

std::string ReferenceEngine::trade_line(int id, const Entry& order, const Fraction& size,
                                        const Fraction& price) {
    return fmt::format("#{} {} {} traded {} @ {}", id, name_of(order.account), order.id,
                       text_of(size * order.amount.sign()), text_of(price));
}

ReferenceEngine::Lines ReferenceEngine::depth(Side side) const {
    std::map<Fraction, Fraction> volumes;
    for (const Entry& order : orders_) {
        if (order.is_open && (order.amount > 0) == (side == Side::buy)) {
            volumes[order.price.value_or(0)] += order.left();
        }
    }
    Lines lines;
    for (const auto& [price, volume] : volumes) {
        lines.insert(side == Side::buy ? lines.begin() : lines.end(),
                     text_of(volume) + " @ " + text_of(price));
    }
    return lines;
}

}  // namespace jxtp::test
