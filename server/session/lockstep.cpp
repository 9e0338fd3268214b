#include "server/session/lockstep.hpp"

#include <fmt/core.h>

#include "server/session/connection.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

// A client that answers each of its own reports with a new request would stop the clock for good.
constexpr std::int64_t max_rounds = 10'000;

Finding finding_about(const Connection& client, Mistake kind, const std::string& what) {
    const SessionInfo& info = client.info();
    const std::string_view account =
        info.account ? client.board().roster.name_of(*info.account) : "";
    return {kind, fmt::format("{} (session {}) {}", in_quotes(account), info.id, what), info.id,
            info.account, info.protocol};
}

}  // namespace

Lockstep::Place Lockstep::place_of(Connection& client) {
    return {client.seat().rank, client.info().id};
}

void Lockstep::join(Connection& client, std::string rank) {
    if (!time_.is_lockstep() || client.is_closing()) {
        return;
    }
    leave(client);
    absent_.erase(rank);
    client.seat().rank = std::move(rank);
    clients_.emplace(place_of(client), &client);
    note_told(client, client.seat());
}

void Lockstep::leave(Connection& client) {
    if (client.seat().rank.empty()) {
        return;
    }
    clients_.erase(place_of(client));
    told_.erase(place_of(client));
    asked_ = asked_ == &client ? nullptr : asked_;
    client.seat() = {};
}

void Lockstep::await_return(Connection& client) {
    if (is_advancing_ && !client.seat().rank.empty()) {
        absent_.emplace(
            client.seat().rank,
            finding_about(client, Mistake::lockstep_timeout,
                          fmt::format("has not logged in again {} seconds after a rule "
                                      "closed its connection (lockstep_timeout), so the "
                                      "clock goes on without it",
                                      patience_.count())));
        deadline_ = time_.real_now() + patience_;
    }
    leave(client);
}

void Lockstep::note_answer(Connection& client, std::int64_t step) {
    if (asked_ == &client && step == step_) {
        asked_ = nullptr;
        deadline_ = time_.real_now() + patience_;  // for any who are absent
    }
}

void Lockstep::ask_again(Connection& client) {
    if (asked_ == &client) {
        client.ask_if_done(++step_);
    }
}

// Anybody may have something on its way, so all are asked first.
std::int64_t Lockstep::begin_advance() {
    if (!std::exchange(is_advancing_, true)) {
        last_turn_ = {};
        rounds_ = 0;
        for (const auto& [place, client] : clients_) {
            note_told(*client, client->seat());
        }
    }
    return finished_advances_;
}

void Lockstep::ask(Connection& client) {
    asked_ = &client;
    deadline_ = time_.real_now() + patience_;
    was_question_delayed_ = false;
    client.ask_if_done(++step_);
    told_.erase(place_of(client));
    client.seat().is_told = false;
    client.resume();
}

void Lockstep::give_next_turn() {
    if (std::exchange(instant_, time_.now()) != time_.now()) {
        last_turn_ = {};
        rounds_ = 0;
    }
    auto next = told_.upper_bound(last_turn_);
    if (next == told_.end()) {
        next = told_.begin();
        ++rounds_;
    }
    Connection& client = *next->second;
    if (rounds_ < max_rounds) {
        last_turn_ = next->first;
        ask(client);
        return;
    }
    report(finding_about(
        client, Mistake::lockstep_loop,
        fmt::format("is still reacting after {} turns at one instant, so the clock no longer "
                    "waits for it; it may be answering its own reports for ever",
                    max_rounds)));
    rounds_ = 0;
    leave(client);
    client.resume();
}

void Lockstep::report(Finding finding) {
    finding.time = time_.now();
    log(LogLevel::warning, finding.description);
    findings_.add(std::move(finding));
}

void Lockstep::check_patience() {
    // The time that a rule holds the question back is not the client's.
    const bool is_delayed = asked_ != nullptr && asked_->is_holding_back();
    if (std::exchange(was_question_delayed_, is_delayed) || is_delayed) {
        deadline_ = time_.real_now() + patience_;
    }
    if (time_.real_now() < deadline_) {
        return;
    }
    if (Connection* late = asked_) {
        report(finding_about(
            *late, Mistake::lockstep_timeout,
            fmt::format(
                "has not answered the {} {} within {} seconds (lockstep_timeout), so the "
                "clock no longer waits for it",
                late->info().protocol == Protocol::fix ? "TestRequest of step" : "beat with step",
                step_, patience_.count())));
        leave(*late);
    }
    for (auto& [rank, finding] : std::exchange(absent_, {})) {
        report(std::move(finding));
    }
}

void Lockstep::before_commit() {
    if (!is_advancing_) {
        return;
    }
    check_patience();
    if (asked_ != nullptr || !absent_.empty() || !time_.is_between_instants()) {
        return;
    }
    if (!told_.empty()) {
        give_next_turn();
    }
    if (!holds_time() && time_.now() == time_.clock_time()) {
        is_advancing_ = false;
        ++finished_advances_;
    }
}

std::optional<Timestamp> Lockstep::next_wake() const {
    if (!is_advancing_) {
        return std::nullopt;
    }
    return asked_ != nullptr || !absent_.empty() ? deadline_ : time_.real_now();
}

}  // namespace jxtp
