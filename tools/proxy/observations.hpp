// What a proxy has seen: its clients' accounts and orders, and whether its server answers.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "protocol/ledger/ledger.hpp"
#include "server/monitor/call.hpp"

namespace jxtp {

class Observations final : public Backend {
public:
    // Nothing once there are too many.
    std::optional<AccountId> add_account(const std::string& name);

    // Those that only a proxy has.
    [[nodiscard]] Routes routes() const;

    [[nodiscard]] std::string_view name_of(AccountId account) const override {
        return names_.at(index_of(account) - 1);
    }
    [[nodiscard]] std::optional<AccountId> find_account(std::string_view name) const override;
    [[nodiscard]] bool is_proxy() const override { return true; }
    void view_status(JsonWriter& json) const override;

    Ledger ledger{100'000};

    // It makes no connection but for a client, so it learns of its server only then.
    std::string upstream_address;
    std::set<std::int64_t> upstream_connections;  // the sessions that reach it now
    std::string upstream_failure;                 // of the latest attempt to connect

private:
    std::deque<std::string> names_;
    std::map<std::string_view, AccountId> ids_;
};

}  // namespace jxtp
