#include "matching/reservations.hpp"

namespace jxtp {

void Reservations::add(const Order& order) {
    const Price price =
        order.price.value_or(order.instructions().stop_price.value_or(order.costs().reserved_at));
    resize(entries_.emplace_hint(entries_.end(), order.priority, Entry{price}), order,
           order.unfilled());
}

void Reservations::remove(const Order& order) {
    const auto entry = entries_.find(order.priority);
    resize(entry, order, {});
    if (entry == boundary_) {
        ++boundary_;
    }
    entries_.erase(entry);
}

void Reservations::reduce(const Order& order, Quantity by) {
    const auto entry = entries_.find(order.priority);
    resize(entry, order, entry->second.size - by);
}

void Reservations::resize(Entries::iterator entry, const Order& order, Quantity size) {
    Entry& own = entry->second;
    const Turnover growth(own.price, size - own.size);
    all_ += growth;
    if (boundary_ == entries_.end() || entry->first < boundary_->first) {
        before_boundary_ += growth;
    }
    own.size = size;
    const Money fee = fee_to_reserve(*order.position, order.costs(), own.turnover());
    fees_ += fee - own.fee;
    own.fee = fee;
}

Turnover Reservations::beyond(Quantity closed) {
    while (before_boundary_.size > closed) {
        before_boundary_ -= (--boundary_)->second.turnover();
    }
    while (boundary_ != entries_.end() &&
           before_boundary_.size + boundary_->second.size <= closed) {
        before_boundary_ += (boundary_++)->second.turnover();
    }
    Turnover rest = all_;
    rest -= before_boundary_;
    if (boundary_ != entries_.end()) {
        rest -= {boundary_->second.price, closed - before_boundary_.size};
    }
    return rest;
}

}  // namespace jxtp
