// The server's process: it starts, serves its cables, stops and crashes. Each start is checked.
#pragma once

#include <memory>
#include <vector>

#include "simulation/cable.hpp"
#include "simulation/cashier.hpp"
#include "simulation/commits.hpp"
#include "simulation/ledger.hpp"

namespace jxtp::simulation {

enum class Door : std::uint8_t { jxtp, fix, http };

class Host final : private Observer {
public:
    Host(Settings settings, Dice& dice, Record& record, SimulatedMachine& machine, Disk& disk,
         Ledger& ledger);
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;
    ~Host() override;

    // If the disk fails meanwhile, it may stay down.
    void start();

    // One batch of the event loop.
    void step();
    void step_writer();

    void stop();
    void crash();
    void cut_power();

    // Null while it is down.
    std::shared_ptr<Cable> connect(Door door, const std::string& client);

    [[nodiscard]] bool is_up() const { return exchange_ != nullptr; }
    [[nodiscard]] bool is_lockstep() const { return settings_.clock.mode == ClockMode::lockstep; }
    [[nodiscard]] bool is_idle() const;
    [[nodiscard]] bool has_had_disk_trouble() const { return has_failed_; }
    [[nodiscard]] Timestamp exchange_time() const { return exchange_time_; }

    Weather weather;

private:
    void end_process();

    void on_events(const Events& events, Origin origin) override;
    void before_write() override;
    void on_commit() override;
    void on_storage_failure(const Refusal& failure) override;

    Settings settings_;
    Dice& dice_;
    Record& record_;
    SimulatedMachine& machine_;
    Disk& disk_;
    Ledger& ledger_;
    Commits commits_;
    Cashier cashier_;
    std::unique_ptr<Exchange> exchange_;
    std::vector<std::shared_ptr<Cable>> cables_;
    Timestamp exchange_time_;
    SteadyTime last_writer_step_;
    bool has_failed_ = false;  // since the last start
};

}  // namespace jxtp::simulation
