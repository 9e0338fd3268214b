// The routes that only an exchange has. Each file holds its own.
#pragma once

#include "server/api/file_readers.hpp"
#include "server/api/tape.hpp"
#include "server/api/views.hpp"
#include "server/fix/registry.hpp"
#include "server/monitor/call.hpp"
#include "server/trading/resets.hpp"

namespace jxtp {

// Clients' accepted orders and trades since the start.
struct TradingTallies final : Observer {
    void on_events(const Events& events, Origin origin) override;

    std::int64_t orders = 0;
    std::int64_t trades = 0;
};

// What those routes act on.
struct ApiTargets {
    Sequencer& sequencer;
    Resets& resets;
    FixRegistry& fix_sessions;
    FileReaders& file_readers;
    const TradingTallies& tallies;
    const Tape& tape;
    PeerFactory jxtp_peer;
    PeerFactory fix_peer;
    std::function<void(const AccountSettings&)> check_new_account;  // throws SettingsError
};

struct ApiCall : Call {
    const ApiTargets& targets;
    Sequencer& sequencer = targets.sequencer;

    [[nodiscard]] const Venue& venue() const { return sequencer.venue(); }

    // These take the query or the body.
    [[nodiscard]] std::optional<InstrumentId> instrument_in(const Node& table) const;
    [[nodiscard]] const Market& market_in(const Node& table) const;
};

using ApiRoutes = std::vector<BasicRoute<HttpResponse (*)(ApiCall&)>>;

[[nodiscard]] ApiRoutes gateway_routes();
[[nodiscard]] ApiRoutes metrics_routes();
[[nodiscard]] ApiRoutes listing_routes();
[[nodiscard]] ApiRoutes market_routes();
[[nodiscard]] ApiRoutes trading_routes();
[[nodiscard]] ApiRoutes desk_routes();
[[nodiscard]] ApiRoutes reconcile_routes();
[[nodiscard]] ApiRoutes send_routes();
[[nodiscard]] ApiRoutes clock_routes();
[[nodiscard]] ApiRoutes reset_routes();
[[nodiscard]] ApiRoutes fix_routes();

// All of them. The targets must outlive them.
[[nodiscard]] Routes exchange_routes(const ApiTargets& targets);

}  // namespace jxtp
