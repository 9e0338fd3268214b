#include "matching/reservations.hpp"

#include <algorithm>

namespace jxtp {

// The first with that priority or a later one. Most orders that trade are among the newest.
Reservations::Place Reservations::find(std::int64_t priority) {
    if (last_found_ >= priorities_.size() || priorities_[last_found_] != priority) {
        auto end = priorities_.end();
        auto begin = end - 1;
        for (std::ptrdiff_t step = 8; *begin >= priority; step *= 8) {
            end = begin;
            begin -= std::min(step, begin - priorities_.begin());
        }
        last_found_ =
            static_cast<Place>(std::lower_bound(begin, end, priority) - priorities_.begin());
    }
    return last_found_;
}

// Drops the finished entries, and makes one that is not open yet.
void Reservations::pack(std::int64_t room_for) {
    std::vector<std::int64_t> priorities{INT64_MIN};
    std::vector<Entry> entries(1);
    priorities.reserve(2 * (open_ + 2));
    entries.reserve(2 * (open_ + 2));
    Place boundary = 0;
    for (Place place = entries_[0].after;; place = entries_[place].after) {
        if (priorities.back() < room_for && (place == 0 || priorities_[place] > room_for)) {
            priorities.push_back(room_for);
            entries.emplace_back();
        }
        if (place == 0) {
            break;
        }
        const auto moved = static_cast<Place>(entries.size());
        boundary = place == boundary_ ? moved : boundary;
        priorities.push_back(priorities_[place]);
        entries.push_back(entries_[place]);
        entries[moved].before = std::exchange(entries[0].before, moved);
        entries[entries[moved].before].after = moved;
        entries[moved].after = 0;
    }
    priorities_ = std::move(priorities);
    entries_ = std::move(entries);
    boundary_ = boundary;
}

// An order that is put back with its old priority finds its old entry, as a rule.
Reservations::Place Reservations::place_for(std::int64_t priority) {
    if (priority > priorities_.back() && entries_.size() < entries_.capacity()) {
        priorities_.push_back(priority);
        entries_.emplace_back();
        return static_cast<Place>(entries_.size() - 1);
    }
    if (priority > priorities_.back() || priorities_[find(priority)] != priority) {
        pack(priority);
    }
    return find(priority);
}

void Reservations::add(const Order& order) {
    const Place place = place_for(order.priority);
    Place before = entries_[0].before;
    if (before > place) {
        for (before = place; before > 0 && !entries_[before].is_open;) {
            --before;
        }
    }
    Entry& entry = entries_[place];
    entry.price = reserved_price(order);
    entry.before = before;
    entry.after = std::exchange(entries_[before].after, place);
    entries_[entry.after].before = place;
    entry.is_open = true;
    ++open_;
    resize(place, order, order.unfilled());
}

void Reservations::remove(const Order& order) {
    const Place place = find(order.priority);
    Entry& entry = entries_[place];
    if (!entry.size.is_zero()) {
        resize(place, order, {});
    }
    boundary_ = place == boundary_ ? entry.after : boundary_;
    entries_[entry.before].after = entry.after;
    entries_[entry.after].before = entry.before;
    entry.is_open = false;
    --open_;
}

void Reservations::reduce(const Order& order, Quantity by) {
    const Place place = find(order.priority);
    resize(place, order, entries_[place].size - by);
}

void Reservations::resize(Place place, const Order& order, Quantity size) {
    Entry& own = entries_[place];
    const Turnover growth(own.price, size - own.size);
    all_ += growth;
    if (boundary_ == 0 || place < boundary_) {
        before_boundary_ += growth;
    }
    own.size = size;
    const Money fee = fee_to_reserve(*order.position, order.costs(), own.turnover());
    fees_ += fee - own.fee;
    own.fee = fee;
}

Turnover Reservations::beyond(Quantity closed) {
    while (before_boundary_.size > closed) {
        boundary_ = entries_[boundary_].before;
        before_boundary_ -= entries_[boundary_].turnover();
    }
    while (boundary_ != 0 && before_boundary_.size + entries_[boundary_].size <= closed) {
        before_boundary_ += entries_[boundary_].turnover();
        boundary_ = entries_[boundary_].after;
    }
    Turnover rest = all_;
    rest -= before_boundary_;
    if (boundary_ != 0) {
        rest -= {entries_[boundary_].price, closed - before_boundary_.size};
    }
    return rest;
}

}  // namespace jxtp
