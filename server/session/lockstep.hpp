// Under a lockstep clock, holds an advance at each instant until the clients have reacted to it.
// They take turns, so what they do does not depend on who thinks faster.
#pragma once

#include <map>
#include <string>
#include <utility>

#include "server/session/findings.hpp"
#include "server/system/batch_listener.hpp"
#include "server/system/timekeeper.hpp"

namespace jxtp {

class Connection;

class Lockstep final : public BatchListener, public Pacer {
public:
    // A connection's part in it.
    struct Seat {
        std::string rank{};    // turns go by this; empty if it takes no part
        bool is_told = false;  // of something that it has not been asked about
    };

    Lockstep(const Timekeeper& time, Findings& findings, std::chrono::seconds patience)
        : time_(time), findings_(findings), patience_(patience) {}

    // Under any other clock these do nothing. `rank` must be the same in every run.
    void join(Connection& client, std::string rank);
    void leave(Connection& client);

    // The same, for one that a rule has cut off. An advance waits for it to log in again.
    void await_return(Connection& client);

    void note_told(Connection& client, Seat& seat) {
        if (!seat.rank.empty() && !std::exchange(seat.is_told, true)) {
            told_.emplace(place_of(client), &client);
        }
    }
    void note_answer(Connection& client, std::int64_t step);

    // The question may have been passed over by a gap fill.
    void ask_again(Connection& client);

    // Whether what it says must wait for its turn.
    [[nodiscard]] bool holds(const Connection& client, const Seat& seat) const {
        return seat.is_told && is_advancing_ && asked_ != &client;
    }

    // The advance is over when finished_advances() has passed what this returns.
    std::int64_t begin_advance();
    [[nodiscard]] std::int64_t finished_advances() const { return finished_advances_; }

    [[nodiscard]] bool holds_time() const override {
        return is_advancing_ && (asked_ != nullptr || !told_.empty() || !absent_.empty());
    }

    // It must come after whatever else may tell a client something.
    void before_commit() override;
    [[nodiscard]] std::optional<Timestamp> next_wake() const override;

private:
    using Place = std::pair<std::string, std::int64_t>;  // a rank, and then the connection's id

    [[nodiscard]] static Place place_of(Connection& client);
    void ask(Connection& client);
    void give_next_turn();
    void check_patience();
    void report(Finding finding);

    const Timekeeper& time_;
    Findings& findings_;
    std::chrono::seconds patience_;
    std::map<Place, Connection*> clients_;
    std::map<Place, Connection*> told_;
    std::map<std::string, Finding> absent_;  // by rank, with what to say if it stays away
    Connection* asked_ = nullptr;
    std::int64_t step_ = 0;
    Timestamp deadline_;
    bool was_question_delayed_ = false;
    Timestamp instant_;
    Place last_turn_;
    std::int64_t rounds_ = 0;  // of this instant
    bool is_advancing_ = false;
    std::int64_t finished_advances_ = 0;
};

}  // namespace jxtp
