// The benchmark's orders: seeded limit orders around one price, about half of which trade.
#pragma once

#include <cstdint>
#include <string>

#include "tools/client/client.hpp"

namespace jxtp {

class OrderFlow {
public:
    // Asks the server for the instrument's grid and price. An empty symbol means its first.
    OrderFlow(Client& client, std::string symbol, std::uint64_t seed);

    void queue_next(Client& client);

private:
    void read_grid(Client& client);
    void read_centre(Client& client);

    std::string symbol_;
    Decimal tick_;
    Decimal lot_;
    Int128 centre_ticks_ = 1000;
    std::uint64_t seed_;
    std::uint64_t count_ = 0;
    std::string id_prefix_;
    std::string id_;
};

}  // namespace jxtp
