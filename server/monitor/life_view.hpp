// An order's life as the API shows it, for recorded traffic and for a log alike.
#pragma once

#include <functional>

#include "protocol/ledger/ledger.hpp"

namespace jxtp {

// Writes it a few steps at a time, since an order may have had any number of fills.
class LifeWriter {
public:
    // Adds members to a step's object.
    using Annotate = std::function<void(JsonWriter&, const LedgerStep&)>;

    explicit LifeWriter(const LedgerOrder& order) : order_(&order), next_(order.steps.begin()) {}

    // Takes one from `budget` for each step. Returns true when the object is whole.
    bool go_on(JsonWriter& json, std::size_t& budget, const Annotate& annotate);

    static constexpr std::size_t slice_steps = 500;

private:
    const LedgerOrder* order_;
    LedgerSteps::const_iterator next_;
    std::vector<std::int64_t> other_messages_;
};

// To the nanosecond. Nothing unless both times are known.
void view_microseconds(JsonWriter& json, std::string_view key, std::optional<Timestamp> from,
                       std::optional<Timestamp> to);

}  // namespace jxtp
