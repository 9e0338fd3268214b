#include "simulation/host.hpp"

#include "simulation/vfs.hpp"
#include "storage/sqlite.hpp"

namespace jxtp::simulation {

Host::Host(Settings settings, Dice& dice, Record& record, SimulatedMachine& machine, Disk& disk,
           Ledger& ledger)
    : settings_(std::move(settings)),
      dice_(dice),
      record_(record),
      machine_(machine),
      disk_(disk),
      ledger_(ledger),
      commits_(settings_.store.sync) {
    settings_.store.vfs = mount(disk);
    settings_.store.has_thread = false;
}

Host::~Host() {
    crash();
}

void Host::start() {
    record_.tell("server", "starts");
    has_failed_ = false;
    try {
        exchange_ = std::make_unique<Exchange>(settings_, machine_);
    } catch (const StorageError& error) {
        require(disk_.state() != Disk::State::working, "the server does not start: {}",
                error.what());
        return;
    }
    if (disk_.is_frozen()) {
        return;
    }
    if (commits_.may_lose_tail()) {
        ledger_.snapshots.clear();  // their loss would not show in the state
    }
    if (commits_.check_recovered(State(*exchange_))) {
        record_.tell("server", "has lost a tail");
        ledger_.note_lost_tail();
    }
    cashier_.recount(exchange_->sequencer());
    exchange_->sequencer().add_observer(*this);
    exchange_->open();
    if (disk_.state() == Disk::State::working) {
        commits_.check_opened(State(*exchange_));
    }
}

void Host::step() {
    std::erase_if(cables_, [](const auto& cable) { return cable->is_closed(); });
    const std::size_t first = dice_.up_to(cables_.size());
    const std::size_t turns = cables_.size() * dice_.pick<std::size_t>({1, 1, 3});
    for (std::size_t turn = 0; turn < turns; ++turn) {
        cables_[(first + turn) % cables_.size()]->serve();
    }
    disk_.count();
    exchange_->finish_batch();
    disk_.count();
}

void Host::step_writer() {
    const Duration pause = machine_.now() - last_writer_step_;
    last_writer_step_ = machine_.now();
    exchange_->sequencer().step_writer(machine_.now());
    if (disk_.state() == Disk::State::working) {
        commits_.note_writer_step(pause);
    }
}

void Host::stop() {
    record_.tell("server", "stops");
    exchange_->say_goodbye();
    const bool is_sound = exchange_->close();
    require(is_sound || disk_.state() != Disk::State::working, "a clean stop has failed");
    if (is_sound && disk_.state() == Disk::State::working) {
        commits_.note_clean_stop();
    }
    end_process();
}

void Host::crash() {
    record_.tell("server", "crashes");
    disk_.freeze();
    end_process();
}

void Host::cut_power() {
    crash();
    record_.tell("server", "has lost its power");
    disk_.cut_power();
    commits_.note_power_cut();
}

void Host::end_process() {
    for (const std::shared_ptr<Cable>& cable : std::exchange(cables_, {})) {
        cable->close();
    }
    exchange_.reset();
}

std::shared_ptr<Cable> Host::connect(Door door, const std::string& client) {
    if (!is_up()) {
        return nullptr;
    }
    const auto accept = [&](StreamLink& link) {
        switch (door) {
            case Door::jxtp: return exchange_->accept_jxtp(link);
            case Door::fix: return exchange_->accept_fix(link, std::nullopt);
            default: return exchange_->accept_http(link);
        }
    };
    return cables_.emplace_back(std::make_shared<Cable>(
        Cable::Surroundings{dice_, record_, machine_, disk_, weather}, client, accept));
}

bool Host::is_idle() const {
    return is_up() && exchange_->next_wake().value_or(Timestamp::max()) > machine_.real_time() &&
           std::ranges::all_of(cables_, [](const auto& cable) { return cable->is_idle(); });
}

void Host::on_events(const Events& events, Origin /*origin*/) {
    if (disk_.state() == Disk::State::working && !has_failed_) {
        cashier_.follow(events, exchange_->sequencer().venue());
    }
}

void Host::before_write() {
    if (!disk_.is_frozen() && !has_failed_) {
        commits_.note_attempt(State(*exchange_));
    }
}

void Host::on_commit() {
    exchange_time_ = exchange_->sequencer().now();
    if (!disk_.is_frozen() && !has_failed_) {
        commits_.note_acknowledged(exchange_time_);
    }
}

void Host::on_storage_failure(const Refusal& failure) {
    has_failed_ = true;
    record_.tell("server", failure.reason);
}

}  // namespace jxtp::simulation
