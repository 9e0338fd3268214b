// The exchange's open state, read from its memory and written as lines that can be compared.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/app/exchange.hpp"

namespace jxtp::simulation {

struct State {
    // Who stands at one price, from the front.
    using Queue = std::vector<std::string>;

    explicit State(Exchange& exchange);

    // A queue in which two orders of both states have changed places, if there is one.
    [[nodiscard]] std::optional<std::string> queue_upset_in(const State& later) const;

    // What recovery must bring back. A house that moves is not in it, since it quotes afresh.
    std::string lasting;

    std::map<std::string, Queue> queues;  // with the house's orders
    Timestamp time;

private:
    void add_orders(const Venue& venue);
    void add_queue(const Order& first, const Market& market);
};

// The lines that only one of them has.
[[nodiscard]] std::string difference(const State& expected, const State& found);

}  // namespace jxtp::simulation
