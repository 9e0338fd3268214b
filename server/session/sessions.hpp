// The trading connections of every protocol, and the release of their output after each commit.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "server/system/batch_listener.hpp"

namespace jxtp {

class Connection;

enum class SessionChange : std::uint8_t { connected, logged_in, closed };

class Sessions final : public BatchListener {
public:
    using Listener = std::function<void(const Connection&, SessionChange)>;

    // Returns the connection's id.
    std::int64_t add(Connection& connection);
    void remove(Connection& connection);

    [[nodiscard]] const std::map<std::int64_t, Connection*>& all() const { return connections_; }

    [[nodiscard]] std::int64_t last_id() const { return last_id_; }

    void set_listener(Listener listener) { listener_ = std::move(listener); }
    void tell(const Connection& connection, SessionChange change) const;

    // Lets go of what rules that have been removed were holding back.
    void wake_all();

    // Of JXTP clients of that account, or of any, before their orders and trades are replaced.
    void complete_answers(std::optional<AccountId> account);

    void release_after_commit(Connection& connection) { awaiting_commit_.push_back(&connection); }

    void on_commit() override;
    void on_storage_failure(const Refusal& failure) override;

private:
    std::map<std::int64_t, Connection*> connections_;
    std::vector<Connection*> awaiting_commit_;
    std::vector<Connection*> releasing_;
    std::int64_t last_id_ = 0;
    Listener listener_;
};

}  // namespace jxtp
