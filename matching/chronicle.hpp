// Writes one command's events: what happens as it happens, and at the end how things stand.
#pragma once

#include <vector>

#include "matching/events.hpp"
#include "matching/market.hpp"

namespace jxtp {

class Chronicle {
public:
    // Forgets the last command's events.
    void begin(Timestamp now) {
        events_.reset(now);
        kept_.clear();
    }

    // For what an order lets go of, and the events still point to.
    template <typename Value>
    const Value* keep(const std::shared_ptr<const Value>& value) {
        kept_.push_back(value);
        return value.get();
    }

    [[nodiscard]] Timestamp time() const { return events_.time; }
    [[nodiscard]] const Events& events() const { return events_; }
    void add(const auto& event) { events_.add(event); }

    // The order gets a closing event, and with announce() one that its owner is told.
    void note(Order& order);
    void announce(Order& order);

    // Ahead of each change.
    void note(Position& position);

    void note_book(Market& market);
    void note_state(const Market& market) {
        if (markets_.empty() || markets_.back() != &market) {
            markets_.push_back(&market);
        }
    }

    const Events& close(std::optional<Refusal> refusal);

private:
    Events events_;
    std::vector<Order*> announced_;
    std::vector<Order*> changed_;
    std::vector<std::pair<Position*, CostBasis>> positions_;
    std::vector<Market*> books_;
    std::vector<const Market*> markets_;
    std::vector<std::shared_ptr<const void>> kept_;
};

}  // namespace jxtp
