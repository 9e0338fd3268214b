// Files in memory, each as a program sees it and as a power cut would leave it.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "simulation/dice.hpp"
#include "simulation/record.hpp"

namespace jxtp::simulation {

struct DiskFile {
    // Without bytes, it is a truncation.
    struct Change {
        std::size_t offset;
        std::optional<std::string> bytes;
    };

    std::string bytes;
    std::string durable;
    std::vector<Change> unsynced;
};

class Disk {
public:
    enum class State : std::uint8_t {
        working,
        full,    // writes fail
        frozen,  // the process is dead, so nothing that it still does has an effect
    };

    Disk(Dice& dice, Record& record) : dice_(dice), record_(record) {}

    // It enters that state in the middle of the nth operation from now.
    void plan(State state, std::int64_t operations) {
        planned_ = state;
        countdown_ = operations;
    }
    [[nodiscard]] bool has_plan() const { return countdown_ > 0; }

    // Counts as an operation, so that a fault can also strike between two of the server's steps.
    void count();

    [[nodiscard]] State state() const { return state_; }
    [[nodiscard]] bool is_frozen() const { return state_ == State::frozen; }
    void freeze() { state_ = State::frozen; }
    void repair() { state_ = State::working; }

    // Keeps some of what was not synced: whole, torn or out of order. No file may be open.
    void cut_power();

    // Null if there is none, or it cannot be created.
    std::shared_ptr<DiskFile> open(const std::string& path, bool may_create);
    [[nodiscard]] bool has(const std::string& path) const { return files_.contains(path); }

    // Each returns whether it has worked.
    bool write(DiskFile& file, std::size_t offset, std::string_view bytes);
    bool truncate(DiskFile& file, std::size_t size);
    bool sync(DiskFile& file);
    bool remove(const std::string& path);
    bool sync_folder();

private:
    using Files = std::map<std::string, std::shared_ptr<DiskFile>>;

    bool is_alive_after_counting();
    void lose_unsynced(DiskFile& file);

    Dice& dice_;
    Record& record_;
    State state_ = State::working;
    State planned_ = State::working;
    std::int64_t countdown_ = 0;
    Files files_;
    Files removed_;  // since the folder was synced, so they may come back
};

}  // namespace jxtp::simulation
