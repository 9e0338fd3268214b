// How the reference trades, and what it tells.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "reference_engine.hpp"

namespace jxtp::test {

std::string_view ReferenceEngine::name_of(AccountId account) {
    constexpr std::array<std::string_view, 4> names{"house", "alice", "bob", "carol"};
    return names.at(index_of(account));
}

ReferenceEngine::Entry* ReferenceEngine::best(int direction, bool of_house) {
    const auto rank = [&](const Entry& order) {
        return std::pair(Fraction(order.price.value_or(0) * -direction), order.arrival);
    };
    Entry* first = nullptr;
    for (Entry& order : orders_) {
        if (order.rests() && order.direction() == direction &&
            (!of_house || order.account == house_account) &&
            (first == nullptr || rank(order) < rank(*first))) {
            first = &order;
        }
    }
    return first;
}

ReferenceEngine::Entry* ReferenceEngine::maker_for(const Entry& taker) {
    Entry* maker = best(-taker.direction());
    const bool reaches =
        maker != nullptr &&
        (!taker.price || (*taker.price - maker->price.value_or(0)) * taker.direction() >= 0);
    return reaches ? maker : nullptr;
}

// By trying it on a copy.
std::vector<ReferenceEngine::Lot> ReferenceEngine::would_fill(Entry order) const {
    ReferenceEngine copy(plan_);
    copy.arrivals_ = arrivals_;
    std::ranges::copy_if(orders_, std::back_inserter(copy.orders_), &Entry::rests);
    copy.match(order);
    return copy.lots_;
}

Fraction ReferenceEngine::could_fill(const Entry& order) const {
    return size_of(would_fill(order));
}

Fraction ReferenceEngine::size_of(const std::vector<Lot>& lots) {
    Fraction size;
    for (const Lot& lot : lots) {
        size += lot.size;
    }
    return size;
}

ReferenceEngine::Maybe ReferenceEngine::price_for_stops(int direction) {
    const Entry* house = best(-direction, true);
    const Maybe last = prints_.empty() ? Maybe() : prints_.back();
    return house != nullptr ? house->price : last;
}

void ReferenceEngine::enter(Entry& order) {
    order.shown = 0;
    order.arrival = ++arrivals_;
    if (!order.is_waiting) {
        match(order);
        return;
    }
    note(order);
    const Maybe price = price_for_stops(order.direction());
    if (price && (*price - order.stop.value_or(0)) * order.direction() >= 0) {
        trigger(order);
    }
}

void ReferenceEngine::trigger(Entry& order) {
    order.is_waiting = false;
    lines_.push_back("triggered: " + status_line(order));
    const Fraction least =
        order.mode == Mode::fok ? order.left() : std::min(order.minimum.value_or(0), order.left());
    const bool sells_dearer =
        order.direction() < 0 && best(1) != nullptr && best(1)->price > order.price;
    if ((!order.price || sells_dearer) && lacks_funds(order, &order)) {
        tell(order, "CANCELLED insufficient_funds");
        return;
    }
    tell(order, could_fill(order) < least ? "CANCELLED unfilled" : "ACCEPTED");
    if (order.is_open()) {
        match(order);
    }
}

void ReferenceEngine::run_stops() {
    const auto rank = [](const Entry* order) {
        return std::pair(Fraction(order->stop.value_or(0) * order->direction()), order->arrival);
    };
    for (;;) {
        std::map<int, Entry*> nearest;
        for (Entry& order : orders_) {
            const auto is_passed = [&](const std::pair<int, Fraction>& passed) {
                return passed.first == order.direction() &&
                       (passed.second - order.stop.value_or(0)) * order.direction() >= 0;
            };
            if (order.is_open() && order.is_waiting && std::ranges::any_of(passed_, is_passed)) {
                Entry*& first = nearest.emplace(order.direction(), &order).first->second;
                first = rank(&order) < rank(first) ? &order : first;
            }
        }
        if (nearest.empty()) {
            passed_.clear();
            return;
        }
        Entry* first = nearest.begin()->second;
        Entry* last = nearest.rbegin()->second;
        trigger(first->arrival < last->arrival ? *first : *last);
    }
}

void ReferenceEngine::match(Entry& taker) {
    if (taker.is_one_trade()) {
        one_trade_id_ = ++trade_ids_;
        legs_ = 0;
        tell(taker, taker.status);
    }
    std::string end = taker.price && !is_immediate(taker.mode) ? "" : "CANCELLED unfilled";
    while (Entry* maker = taker.left() > 0 ? maker_for(taker) : nullptr) {
        if (prevents(taker, *maker)) {
            end = "CANCELLED self_trade";
            break;
        }
        if (maker->is_open()) {
            trade(taker, *maker, std::min(taker.left(), maker->shown));
        }
    }
    if (taker.left() == 0 || !end.empty()) {
        tell(taker, taker.left() == 0 ? "FILLED" : end);
    } else {
        show(taker);
    }
}

// Cancels the maker if it must, and returns whether the taker must go.
bool ReferenceEngine::prevents(Entry& taker, Entry& maker) {
    using enum SelfTradePrevention;
    if (taker.account != maker.account || taker.account == house_account) {
        return false;
    }
    const SelfTradePrevention policy = plan_.prevention.at(index_of(taker.account) - 1);
    if (policy == cancel_oldest || policy == cancel_both) {
        tell(maker, "CANCELLED self_trade");
    }
    return policy == cancel_newest || policy == cancel_both;
}

void ReferenceEngine::trade(Entry& taker, Entry& maker, const Fraction& size) {
    const Fraction price = maker.price.value_or(0);
    const std::string takers = book(taker, size, price, false);
    const std::string makers = book(maker, size, price, true);
    lots_.push_back({size, price});
    lines_.push_back(fmt::format("matched: {} @ {}; taker {}; maker {}", text_of(size),
                                 text_of(price), takers, makers));
    if (prints_.empty() || prints_.back() != price) {
        prints_.push_back(price);
    }
    passed_.emplace_back(1, price);
    passed_.emplace_back(-1, price);
    maker.shown -= size;
    if (maker.left() == 0) {
        tell(maker, "FILLED");
    } else if (maker.shown == 0) {
        show(maker);
    }
}

// The textbook's average cost: close what can be closed at the average, then add the rest to it.
std::string ReferenceEngine::book(Entry& order, const Fraction& size, const Fraction& price,
                                  bool is_maker) {
    const int direction = order.amount.sign();
    order.filled += size * direction;
    order.status = order.left() == 0 ? "FILLED" : order.status;
    note(order);
    Holding& holding = holdings_[order.account];
    const Fraction closed =
        holding.amount.sign() == -direction ? std::min(size, abs(holding.amount)) : Fraction();
    const Fraction realized = holding.realized;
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
    const Fraction fee = settle(order, {size, price}, is_maker, realized);
    const std::string line = status_line(order) + (fee != 0 ? ", fee " + text_of(fee) : "");
    return order.is_one_trade() ? fmt::format("trade {}.{} {}", one_trade_id_, legs_++, line)
                                : fmt::format("trade {}.0 {}", ++trade_ids_, line);
}

void ReferenceEngine::note(const Entry& order) {
    if (order.account != house_account && std::ranges::count(changed_, &order) == 0) {
        changed_.push_back(&order);
    }
}

void ReferenceEngine::show(Entry& order) {
    order.shown = std::min(order.display.value_or(order.left()), order.left());
    order.arrival = ++arrivals_;
    note(order);
}

void ReferenceEngine::tell(Entry& order, const std::string& status) {
    order.status = status;
    if (order.account != house_account && std::ranges::count(statuses_, &order) == 0) {
        statuses_.push_back(&order);
    }
}

std::string ReferenceEngine::status_line(const Entry& order) {
    return fmt::format("{} {} {} {} of {} @ {}{}", name_of(order.account), order.id, order.status,
                       text_of(order.filled), text_of(order.amount),
                       order.price ? text_of(*order.price) : "market",
                       order.is_waiting ? ", stop " + text_of(order.stop.value_or(0)) : "");
}

ReferenceEngine::Lines ReferenceEngine::depth(Side side) const {
    std::map<Fraction, Fraction> volumes;
    for (const Entry& order : orders_) {
        if (order.rests() && (order.amount > 0) == (side == Side::buy)) {
            volumes[order.price.value_or(0)] += order.shown;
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
