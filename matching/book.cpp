#include "matching/book.hpp"

#include <algorithm>
#include <utility>

namespace jxtp {
namespace {

struct Yield {
    Int128 units = 0;
    bool is_last = false;
};

// What a level holds for a taker that must not trade with its own orders, or at least `wanted`.
Yield yield_to(const Position& own, const Level& level, Int128 wanted) {
    Int128 shown = 0;
    Int128 hidden = 0;
    for (const Order* order = level.first; order != nullptr && shown < wanted;
         order = order->behind) {
        if (order->position != &own) {
            shown += order->visible().units;
            hidden += order->hidden().units;
        } else if (cancels_newest(own.account->self_trade_prevention)) {
            return {shown, true};  // an iceberg's next part would queue behind this order
        }
    }
    return {shown + hidden};
}

struct Iceberg {
    Quantity display;
    Quantity hidden;
};

// Takes what a level shows off `wanted`, and returns what it hides, in the order of the queue.
std::vector<Iceberg> take_shown(const Position& own, const Level& level, Int128& wanted) {
    const bool takes_own = own.account->self_trade_prevention == SelfTradePrevention::off;
    std::vector<Iceberg> icebergs;
    for (const Order* order = level.first; order != nullptr && wanted > 0; order = order->behind) {
        if (order->position != &own || takes_own) {
            wanted -= order->visible().units;
            if (const std::optional<Quantity> display = order->instructions().display) {
                icebergs.push_back({*display, order->hidden()});
            }
        }
    }
    return icebergs;
}

// Without `next` it goes last.
void link_before(Level& level, Order& order, Order* next) {
    order.behind = next;
    order.ahead = std::exchange(next != nullptr ? next->ahead : level.last, &order);
    (order.ahead != nullptr ? order.ahead->behind : level.first) = &order;
}

void unlink(Level& level, Order& order) {
    (order.ahead != nullptr ? order.ahead->behind : level.first) = order.behind;
    (order.behind != nullptr ? order.behind->ahead : level.last) = order.ahead;
    order.ahead = order.behind = nullptr;
}

}  // namespace

// From whichever end of the queue is nearer.
Int128 size_ahead_of(const Order& order) {
    Int128 ahead = 0;
    Int128 rest = order.visible().units;
    const Order* before = order.ahead;
    for (const Order* after = order.behind; before != nullptr && after != nullptr;
         before = before->ahead, after = after->behind) {
        ahead += before->visible().units;
        rest += after->visible().units;
    }
    return before == nullptr ? ahead : order.level->volume - rest;
}

// The golden ratio spreads prices evenly, whatever the tick.
Level*& Book::shortcut(Side side, Price price) {
    const std::uint64_t hash = static_cast<std::uint64_t>(price.units) * 0x9E3779B97F4A7C15U;
    return shortcuts_[index_of(side)][hash >> 56U];
}

Level& Book::level_for(Side side, Price price) {
    Level*& known = shortcut(side, price);
    if (known == nullptr || known->price != price) {
        known = &sides_[index_of(side)][key(side, price)];
        known->price = price;
    }
    return *known;
}

void Book::add(Order& order, Level& level) {
    ++(order.account().is_house() ? level.house_orders : level.client_orders);
    level.volume += order.visible().units;
    level.hidden += order.hidden().units;
    order.level = &level;
    link_before(level, order, nullptr);
}

void Book::advance(Order& order, std::int64_t priority) {
    order.priority = priority;
    Order* next = order.behind;
    for (Order* each = order.ahead; each != nullptr && each->priority > priority;
         each = each->ahead) {
        next = each;
    }
    unlink(*order.level, order);
    link_before(*order.level, order, next);
}

void Book::remove(Order& order) {
    Level& level = *order.level;
    level.volume -= order.visible().units;
    level.hidden -= order.hidden().units;
    --(order.account().is_house() ? level.house_orders : level.client_orders);
    unlink(level, order);
    order.level = nullptr;
    if (level.first == nullptr) {
        shortcut(order.side, level.price) = nullptr;
        sides_[index_of(order.side)].erase(key(order.side, level.price));
    }
}

std::optional<Price> Book::best_of_clients(Side side) const {
    for (const auto& [key, level] : sides_[index_of(side)]) {
        if (level.client_orders > 0) {
            return level.price;
        }
    }
    return std::nullopt;
}

Turnover Book::would_fill(const Taker& taker, Quantity wanted) const {
    const bool takes_all =
        taker.position->account->self_trade_prevention == SelfTradePrevention::off;
    Turnover found;
    for (const auto& [key, level] : sides_[index_of(opposite(taker.side))]) {
        if (!reaches(taker.side, taker.limit, level.price)) {
            break;
        }
        const Int128 left = (wanted - found.size).units;
        const Yield yield =
            takes_all ? Yield{level.volume + level.hidden} : yield_to(*taker.position, level, left);
        found += {level.price, {static_cast<std::int64_t>(std::min(yield.units, left))}};
        if (found.size == wanted || yield.is_last) {
            break;
        }
    }
    return found;
}

std::int64_t Book::hidden_parts_for(const Taker& taker, Quantity wanted, std::int64_t limit) const {
    Int128 left = wanted.units;
    std::int64_t parts = 0;
    for (const auto& [key, level] : sides_[index_of(opposite(taker.side))]) {
        if (left <= 0 || parts > limit || !reaches(taker.side, taker.limit, level.price)) {
            break;
        }
        std::vector<Iceberg> icebergs = take_shown(*taker.position, level, left);
        while (left > 0 && parts <= limit && !icebergs.empty()) {
            for (Iceberg& iceberg : icebergs) {
                const Quantity part = std::min(iceberg.display, iceberg.hidden);
                parts += left > 0 && !part.is_zero() ? 1 : 0;
                left -= part.units;
                iceberg.hidden -= part;
            }
            std::erase_if(icebergs, [](const Iceberg& each) { return each.hidden.is_zero(); });
        }
    }
    return parts;
}

void Book::depth(Side side, std::size_t count, std::vector<DepthLevel>& levels) const {
    levels.clear();
    for (const auto& [key, level] : sides_[index_of(side)]) {
        if (levels.size() == count) {
            break;
        }
        levels.push_back({level.price, level.volume});
    }
}

}  // namespace jxtp
