// The open orders on one side of a funded position, as far as they need funds.
#pragma once

#include <map>

#include "matching/fees.hpp"

namespace jxtp {

class Reservations {
public:
    Reservations() = default;
    Reservations(const Reservations&) = delete;  // the boundary would point into the original
    Reservations& operator=(const Reservations&) = delete;
    ~Reservations() = default;

    void add(const Order& order);
    void remove(const Order& order);

    // For an order that is there, and stays. `by` may be negative.
    void reduce(const Order& order, Quantity by);

    [[nodiscard]] const Money& fees() const { return fees_; }

    // What is left once the first orders in time priority have closed a position of this size. It
    // takes time for the orders that have changed sides of that line since the last call.
    [[nodiscard]] Turnover beyond(Quantity closed);

private:
    struct Entry {
        Price price;
        Quantity size{};
        Money fee{};

        [[nodiscard]] Turnover turnover() const { return {price, size}; }
    };
    using Entries = std::map<std::int64_t, Entry>;  // by priority

    void resize(Entries::iterator entry, const Order& order, Quantity size);

    Entries entries_;
    Entries::iterator boundary_ = entries_.end();
    Turnover all_;
    Turnover before_boundary_;
    Money fees_;
};

}  // namespace jxtp
