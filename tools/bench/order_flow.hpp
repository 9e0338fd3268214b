// The benchmark's orders: seeded limit orders around one price, most of which trade.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "matching/values/types.hpp"
#include "tools/bench/bench.hpp"

namespace jxtp {

// Its texts hold until the next one is made.
struct FlowOrder {
    std::size_t number;  // from 0
    std::string_view id;
    std::string_view symbol;
    Side side;
    Decimal size;
    Decimal price;
};

class OrderFlow {
public:
    // What the options leave open is asked of `client`, if there is one.
    OrderFlow(const BenchOptions& options, client::Client* client);

    FlowOrder next();

    // Nothing if the id is not from this run.
    [[nodiscard]] std::optional<std::size_t> number_of(std::string_view id) const;

    [[nodiscard]] const std::string& symbol() const { return symbol_; }

private:
    void read_grid(client::Client& client);
    std::optional<Decimal> read_middle(client::Client& client) const;

    std::string symbol_;
    Decimal tick_{1};
    Decimal lot_{1};
    Int128 centre_ticks_ = 1000;
    std::uint64_t seed_;
    std::size_t count_ = 0;
    std::string id_prefix_;
    std::string id_;
};

}  // namespace jxtp
