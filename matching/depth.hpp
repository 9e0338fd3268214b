// What a recorded order book does at one row of its file.
#pragma once

#include <array>
#include <vector>

#include "matching/values/decimal.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

// A trade between others, exactly as it was recorded, so its price may lie between two ticks.
struct Print {
    Side aggressor = Side::buy;
    Decimal price;
    Decimal size;
    OrderId maker{};  // the entry that it met, if the file says so
};

// An entry is one recorded order, or all of a level. It keeps its side and price from the change
// that brings it to the one that leaves nothing. It grows and shrinks at its back.
struct DepthChange {
    OrderId entry{};
    Side side = Side::buy;
    Price price;
    Quantity before;
    Quantity after;
};

// The prices of which a file tells. An entry that goes from beyond them may well still be there.
struct View {
    std::array<Price, 2> worst{Price{0}, Price{INT64_MAX}};  // by side

    [[nodiscard]] static constexpr View of_nothing() { return {{Price{INT64_MAX}, Price{0}}}; }

    [[nodiscard]] bool shows(Side side, Price price) const {
        return side == Side::buy ? price >= worst[0] : price <= worst[1];
    }
};

// The prints come first, and change no size. No change makes the recorded book cross itself.
struct DepthRow {
    std::vector<Print> prints;
    std::vector<DepthChange> changes;
    bool has_levels = false;  // so a print moves up those who wait at its price
    View view{};              // after the changes
};

}  // namespace jxtp
