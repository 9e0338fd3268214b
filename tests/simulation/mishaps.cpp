#include "simulation/mishaps.hpp"

namespace jxtp::simulation {

void Mishaps::step(bool is_calm) {
    if (is_calm) {
        disk_.plan(Disk::State::working, 0);
    }
    if (is_down_) {
        disk_.repair();
        if (!is_calm && dice_.one_in(4)) {
            plan(dice_.pick({10, 60}));
        }
        host_.start();
        is_down_ = false;
    }
    const bool is_full = disk_.state() == Disk::State::full;
    if (disk_.is_frozen() || (is_full && (!host_.is_up() || dice_.one_in(8)))) {
        bring_down();
    } else if (!is_calm && !is_full && !disk_.has_plan()) {
        plan(rarity_ * dice_.pick({100, 400, 1500}));
    } else if (!is_calm && !only_ && dice_.one_in(rarity_ * 300)) {
        if (!is_full && dice_.one_in(2)) {
            plan(20);
        }
        bring_down();
    }
}

void Mishaps::plan(std::int64_t most_operations) {
    planned_ = only_.value_or(dice_.pick(
        {Fault::crash, Fault::crash, Fault::power_cut, Fault::power_cut, Fault::full_disk}));
    if (planned_ != Fault::none) {
        disk_.plan(planned_ == Fault::full_disk ? Disk::State::full : Disk::State::frozen,
                   dice_.between(1, most_operations));
    }
}

// The planned fault may also strike in the middle of a clean stop.
void Mishaps::bring_down() {
    is_down_ = true;
    if (host_.is_up() && !disk_.is_frozen()) {
        host_.stop();
    }
    if (disk_.state() == Disk::State::working) {
        ++totals_.clean_stops;
    } else if (planned_ == Fault::full_disk) {
        ++totals_.full_disks;
    } else if (planned_ == Fault::power_cut) {
        ++totals_.power_cuts;
        host_.cut_power();
    } else {
        ++totals_.crashes;
        host_.crash();
    }
}

}  // namespace jxtp::simulation
