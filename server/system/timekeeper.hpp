// The time by which requests are served. By itself it is the real time; a sequencer makes it the
// exchange's.
#pragma once

#include "server/system/machine.hpp"

namespace jxtp {

// Whoever may stop a manual clock between two instants.
class Pacer {
public:
    virtual ~Pacer() = default;

    [[nodiscard]] virtual bool holds_time() const = 0;
};

class Timekeeper {
public:
    explicit Timekeeper(Machine& machine)
        : real_now_(machine.real_time()), now_(real_now_), machine_(machine) {}
    Timekeeper(const Timekeeper&) = delete;
    Timekeeper& operator=(const Timekeeper&) = delete;
    virtual ~Timekeeper() = default;

    // Call it before serving a request.
    virtual void keep_time() { now_ = real_now_ = machine_.real_time(); }

    // These two are as of keep_time().
    [[nodiscard]] Timestamp now() const { return now_; }
    [[nodiscard]] Timestamp real_now() const { return real_now_; }

    // What the clock shows. After a jump, now() takes a while to get there.
    [[nodiscard]] virtual Timestamp clock_time() const { return now_; }

    // Zero for a manual clock.
    [[nodiscard]] virtual double speed() const { return 1; }
    [[nodiscard]] bool is_manual() const { return speed() == 0; }

    void set_pacer(const Pacer& pacer) { pacer_ = &pacer; }
    [[nodiscard]] bool is_lockstep() const { return pacer_ != nullptr; }

    // For whoever asks. A lockstep client may do so while the clock waits for it.
    [[nodiscard]] Timestamp shown_time() const { return is_lockstep() ? now_ : clock_time(); }

    // Whether all has happened that was due by now().
    [[nodiscard]] virtual bool is_between_instants() const { return true; }

    [[nodiscard]] Machine& machine() const { return machine_; }

protected:
    [[nodiscard]] bool is_held() const { return pacer_ != nullptr && pacer_->holds_time(); }

    Timestamp real_now_;
    Timestamp now_;

private:
    Machine& machine_;
    const Pacer* pacer_ = nullptr;
};

}  // namespace jxtp
