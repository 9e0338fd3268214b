#include "server/session/sessions.hpp"

#include "server/session/connection.hpp"

namespace jxtp {

std::int64_t Sessions::add(Connection& connection) {
    connections_.emplace(++last_id_, &connection);
    return last_id_;
}

void Sessions::remove(Connection& connection) {
    if (connections_.erase(connection.info().id) > 0) {
        tell(connection, SessionChange::closed);
    }
    std::erase(awaiting_commit_, &connection);
}

void Sessions::tell(const Connection& connection, SessionChange change) const {
    if (listener_) {
        listener_(connection, change);
    }
}

void Sessions::wake_all() {
    for (const auto& [id, connection] : connections_) {
        connection->review_delays();
    }
}

void Sessions::complete_answers(std::optional<AccountId> account) {
    for (const auto& [id, connection] : connections_) {
        const SessionInfo& info = connection->info();
        if (info.protocol == Protocol::jxtp && (!account || info.account == account)) {
            connection->complete_answer();
        }
    }
}

void Sessions::on_commit() {
    // One that closes removes itself on the way.
    releasing_.swap(awaiting_commit_);
    for (Connection* connection : releasing_) {
        connection->release();
    }
    releasing_.clear();
}

void Sessions::on_storage_failure(const Refusal& failure) {
    for (const auto& [id, connection] : connections_) {
        connection->abandon(failure);
    }
}

}  // namespace jxtp
