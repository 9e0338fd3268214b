#include "server/feeds/books/recorded_book.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <utility>

namespace jxtp {

struct RecordedBook::Slots : boost::unordered_flat_map<OrderId, Slot> {};

RecordedBook::RecordedBook() : slots_(std::make_unique<Slots>()) {}
RecordedBook::~RecordedBook() = default;

std::span<const RecordedBook::Level> RecordedBook::levels_from(Side side, Exact price) const {
    const std::span<const Level> all = levels(side);
    // A binary search without branches, which could not be predicted.
    const Exact flip = side == Side::buy ? 0 : -1;  // turns the asks' order round
    std::size_t first = 0;
    for (std::size_t count = all.size() + 1; count > 1; count -= count / 2) {
        const std::size_t half = count / 2;
        const bool is_worse = (all[first + half - 1].price ^ flip) - (price ^ flip) < 0;
        first += half & -static_cast<std::size_t>(is_worse);
    }
    return all.subspan(first);
}

const RecordedBook::Level* RecordedBook::level(Side side, Exact price) const {
    const std::span<const Level> from = levels_from(side, price);
    return !from.empty() && from.front().price == price ? from.data() : nullptr;
}

const RecordedBook::Order* RecordedBook::find(OrderId id) const {
    const auto found = slots_->find(id);
    return found == slots_->end() ? nullptr : &orders_[found->second];
}

RecordedBook::Position RecordedBook::open_level(Side side, Exact price) {
    std::vector<Level>& all = sides_[index_of(side)];
    const auto place = all.end() - std::ssize(levels_from(side, price));
    return place != all.end() && place->price == price ? place : all.insert(place, Level{price});
}

void RecordedBook::close_if_empty(Side side, Position level) {
    if (level->size == 0) {
        sides_[index_of(side)].erase(level);
    }
}

void RecordedBook::add(OrderId id, Side side, Exact price, Exact size) {
    Slot slot = first_free_;
    if (slot == no_slot) {
        slot = static_cast<Slot>(orders_.size());
        orders_.emplace_back();
    } else {
        first_free_ = orders_[slot].next;
    }
    Level& level = *open_level(side, price);
    orders_[slot] = {price, size, id, ++arrivals_, level.last, no_slot, side};
    (level.last == no_slot ? level.first : orders_[level.last].next) = slot;
    level.last = slot;
    level.size += size;
    slots_->emplace(id, slot);
    changes_.push_back({id, side, price, 0, size});
}

void RecordedBook::reduce(const Order& order, Exact size) {
    const auto level = open_level(order.side, order.price);
    take_from(*level, static_cast<Slot>(&order - orders_.data()), size);
    close_if_empty(order.side, level);
}

void RecordedBook::take_from(Level& level, Slot slot, Exact size) {
    Order& order = orders_[slot];
    size = std::min(size, order.size);
    changes_.push_back({order.id, order.side, order.price, order.size, order.size - size});
    order.size -= size;
    level.size -= size;
    if (order.size == 0) {
        (order.previous == no_slot ? level.first : orders_[order.previous].next) = order.next;
        (order.next == no_slot ? level.last : orders_[order.next].previous) = order.previous;
        slots_->erase(order.id);
        order.next = std::exchange(first_free_, slot);
    }
}

void RecordedBook::set_anonymous(Side side, Level& level, Exact size) {
    if (size == level.anonymous) {
        return;
    }
    const Exact before = std::exchange(level.anonymous, size);
    level.size += size - before;
    changes_.push_back({{}, side, level.price, before, size});
    if (before > 0) {
        return;
    }
    // What is new joins at the back, so those who belong behind it must join again.
    level.arrival = ++arrivals_;
    for (Slot slot = level.first; slot != no_slot; slot = orders_[slot].next) {
        Order& order = orders_[slot];
        order.arrival = ++arrivals_;
        changes_.push_back({order.id, side, order.price, order.size, 0});
        changes_.push_back({order.id, side, order.price, 0, order.size});
    }
}

void RecordedBook::set_level(Side side, Exact price, Exact size) {
    const auto level = open_level(side, price);
    set_anonymous(side, *level, std::max<Exact>(level->anonymous + size - level->size, 0));
    while (level->size > size) {
        take_from(*level, level->last, level->size - size);
    }
    close_if_empty(side, level);
}

bool RecordedBook::make_way_for(Side side, Exact price) {
    const std::vector<Level>& others = sides_[index_of(opposite(side))];
    const std::size_t before = others.size();
    while (!others.empty() && crosses(side, price, others.back().price)) {
        set_level(opposite(side), others.back().price, 0);
    }
    return others.size() < before;
}

void RecordedBook::clear() {
    for (const Side side : both_sides) {
        while (!levels(side).empty()) {
            set_level(side, levels(side).back().price, 0);
        }
    }
}

}  // namespace jxtp
