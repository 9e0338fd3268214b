// Decides when the server crashes, loses its power, runs out of disk or is stopped, and restarts
// it.
#pragma once

#include "simulation/host.hpp"
#include "simulation/run.hpp"

namespace jxtp::simulation {

class Mishaps {
public:
    // Without `only`, any kind may come.
    Mishaps(Dice& dice, Disk& disk, Host& host, Totals& totals, std::optional<Fault> only)
        : dice_(dice), disk_(disk), host_(host), totals_(totals), only_(only) {}

    // The usual time between two faults is multiplied by it.
    void set_rarity(std::int64_t rarity) { rarity_ = rarity; }

    // Once at each step. While it is calm, it only brings the server back.
    void step(bool is_calm);

private:
    void plan(std::int64_t most_operations);
    void bring_down();

    Dice& dice_;
    Disk& disk_;
    Host& host_;
    Totals& totals_;
    std::optional<Fault> only_;
    std::int64_t rarity_ = 1;
    Fault planned_ = Fault::none;
    bool is_down_ = true;  // for one step, in which its clients read their last bytes
};

}  // namespace jxtp::simulation
