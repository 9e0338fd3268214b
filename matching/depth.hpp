// What a recorded order book does at one row of its file.
#pragma once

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

// The prints come first, and change no size. No change makes the recorded book cross itself.
struct DepthRow {
    std::vector<Print> prints;
    std::vector<DepthChange> changes;
    bool has_levels = false;  // so a print moves up those who wait at its price
};

}  // namespace jxtp
