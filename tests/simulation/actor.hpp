// The exchange's users. A new kind needs a file, and a line in run.cpp.
#pragma once

#include <memory>

#include "simulation/host.hpp"
#include "simulation/ledger.hpp"

namespace jxtp::simulation {

struct Stage {
    Dice& dice;
    const SimulatedMachine& machine;
    Host& host;
    Ledger& ledger;
};

class Actor {
public:
    virtual ~Actor() = default;

    // Reads what has come, checks it, and keeps its connection up. It comes at every step.
    virtual void listen() = 0;

    // Makes one random request, if it can.
    virtual void act() = 0;

    // Ends its connection, well or badly.
    virtual void leave() {}

    // It is to make sure that it has heard all that was meant for it.
    virtual void catch_up() {}
    [[nodiscard]] virtual bool has_caught_up() const { return true; }

    virtual void audit(const History& /*history*/) const {}
};

// A client's end of one connection after another.
class Line {
public:
    Line(Stage stage, std::string name, Door door)
        : stage_(stage), name_(std::move(name)), door_(door) {}

    // Returns whether this has begun a new connection.
    bool dial() {
        if (cable_) {
            return false;
        }
        cable_ = stage_.host.connect(door_, name_);
        return is_up();
    }

    // The last bytes of a connection leave the line down.
    std::string receive() {
        const std::shared_ptr<Cable> cable =
            cable_ && cable_->is_closed() ? std::move(cable_) : cable_;
        return cable ? cable->receive() : "";
    }

    void send(std::string_view bytes) {
        if (cable_) {
            cable_->send(bytes);
        }
    }

    void drop() {
        if (const std::shared_ptr<Cable> cable = std::move(cable_)) {
            stage_.dice.one_in(2) ? cable->hang_up() : cable->break_off();
        }
    }

    [[nodiscard]] bool is_up() const { return cable_ != nullptr; }
    [[nodiscard]] const std::string& name() const { return name_; }

private:
    Stage stage_;
    std::string name_;
    Door door_;
    std::shared_ptr<Cable> cable_;
};

// Unless it rewinds, it never resets or restores.
std::unique_ptr<Actor> make_controller(Stage stage, bool rewinds);
std::unique_ptr<Actor> make_jxtp_client(Stage stage, std::string name);
std::unique_ptr<Actor> make_fix_client(Stage stage, std::string_view account,
                                       std::string_view begin_string);

}  // namespace jxtp::simulation
