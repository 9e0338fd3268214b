// The whole exchange but for its sockets: the sequencer, the gateways and the API, put together.
#pragma once

#include "server/api/market_stream.hpp"
#include "server/api/routes.hpp"
#include "server/app/settings.hpp"
#include "server/app/timetable.hpp"
#include "server/fix/gateway.hpp"
#include "server/jxtp/gateway.hpp"
#include "server/monitor/http_port.hpp"
#include "server/trading/trade_rules.hpp"

namespace jxtp {

// It must outlive its connections.
class Exchange final : private Backend {
public:
    // Recovers what is stored. Throws with one line if that, or the settings, will not do.
    Exchange(Settings settings, Machine& machine);

    // Carries out what came due while it was down, and starts the markets. Call it once.
    void open();

    std::unique_ptr<Peer> accept_jxtp(Link& link) { return jxtp_.accept(link); }
    std::unique_ptr<Peer> accept_fix(Link& link, std::optional<std::uint16_t> port) {
        return fix_.accept(link, port);
    }
    std::unique_ptr<Peer> accept_http(StreamLink& link) { return http_.accept(link); }

    // For a caller in this process, who must run the response's slices itself.
    HttpResponse respond(const HttpRequest& request) { return http_.respond(request); }

    // Commits what has been served, and then answers.
    void finish_batch() { sequencer_.finish_batch(); }

    // The real time at which there will be work without any input.
    [[nodiscard]] std::optional<Timestamp> next_wake() const { return sequencer_.next_wake(); }

    // The last batch, in which FIX clients are logged out.
    void say_goodbye();

    // Completes the database, and returns whether it is sound. Nothing may follow.
    bool close() { return sequencer_.close(); }

    Sequencer& sequencer() { return sequencer_; }
    Switchboard& board() { return board_; }
    [[nodiscard]] const FixRegistry& fix_sessions() const { return fix_sessions_; }
    [[nodiscard]] std::span<const Route> routes() const { return http_.routes(); }

private:
    void begin_recording();

    [[nodiscard]] std::string_view name_of(AccountId account) const override {
        return sequencer_.venue().account(account).name;
    }
    [[nodiscard]] std::optional<AccountId> find_account(std::string_view name) const override {
        return sequencer_.venue().find_account(name);
    }
    [[nodiscard]] bool is_proxy() const override { return false; }
    [[nodiscard]] std::optional<Refusal> storage_failure() const override {
        return sequencer_.store().failure();
    }
    [[nodiscard]] const Instrument* listed(std::string_view symbol) const override {
        return sequencer_.venue().listed(symbol);
    }
    [[nodiscard]] std::optional<Refusal> lack_of(std::string_view symbol) const override;
    [[nodiscard]] std::vector<std::string> ids_of_order(AccountId account,
                                                        std::string_view id) const override {
        return sequencer_.store().ids_of_order(account, id);
    }

    const Settings settings_;
    Sequencer sequencer_;
    Switchboard board_{settings_, sequencer_, *this, settings_.seed};
    Resets resets_{sequencer_, board_};
    TradeRules trade_rules_{sequencer_, board_.rules};
    FixRegistry fix_sessions_{settings_, sequencer_};
    JxtpGateway jxtp_{sequencer_, board_};
    FixGateway fix_{sequencer_, board_, fix_sessions_, settings_.bind};
    TradingTallies tallies_;
    Tape tape_;
    FileReaders file_readers_;
    ApiTargets targets_;
    HttpPort http_{settings_, board_, *this, exchange_routes(targets_)};
    MarketStream market_stream_{sequencer_, http_.stream()};
    Timetable timetable_{settings_.events, sequencer_, http_};
};

}  // namespace jxtp
