// Reads an account's or an instrument's risk limits.
#pragma once

#include "matching/limits.hpp"
#include "server/system/node.hpp"

namespace jxtp {

// A decimal, perhaps with a percent sign. The caller refuses one that it cannot use.
struct Figure {
    Result<Decimal> number;
    bool is_percent;
};

[[nodiscard]] Figure read_figure(const Node& node);

[[nodiscard]] PriceBand read_band(const Node& node);

// An amount or a sum from 0.
[[nodiscard]] Decimal read_size(const Node& node);

// `more_keys` are those that the caller reads itself.
[[nodiscard]] RiskLimits read_limits(const Node& table, Names more_keys = {});

}  // namespace jxtp
