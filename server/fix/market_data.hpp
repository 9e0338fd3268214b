// One FIX connection's market data requests: snapshots, and full or incremental updates.
#pragma once

#include <map>
#include <span>
#include <string>

#include "protocol/jxtp/messages.hpp"
#include "server/core/sequencer.hpp"

namespace jxtp {

class FixConnection;

class MarketData {
public:
    MarketData(FixConnection& client, Sequencer& sequencer)
        : client_(client), sequencer_(sequencer) {}

    // Serves the client's current message, a MarketDataRequest.
    void serve();

    // The same for a SecurityStatusRequest, and a TradingSessionStatusRequest.
    void serve_status();
    void serve_session_status();

    void publish(InstrumentId instrument, std::span<const FillReport> prints);

    // Sends what changed while the client was behind.
    void send_missed();
    [[nodiscard]] bool has_missed() const { return has_missed_; }

    struct Interest {
        std::size_t messages = 0;  // that one change may call for
        bool wants_trades = false;
    };
    [[nodiscard]] Interest interest_in(InstrumentId instrument) const;

    // Those that it must hear of.
    [[nodiscard]] std::vector<InstrumentId> instruments() const;

    [[nodiscard]] bool follows(InstrumentId instrument) const {
        return feeds_.contains(instrument);
    }

private:
    struct Feed {
        std::string request;
        std::size_t depth = 0;
        std::array<bool, 3> wants{};  // by MDEntryType: bids, offers, trades
        bool is_incremental = false;
        std::string route{};
        std::string ids{};  // the SecurityID by which it was asked for, as fields
        Depth sent{};
    };

    // The kind counts in an auction alone.
    using Stage = std::pair<Phase, AuctionKind>;

    // What the client knows of an instrument's state, if it has asked or has a feed.
    struct KnownState {
        Stage stage{};
        std::string request{};  // of a status subscription
        std::string route{};    // and the ids that it is to repeat
    };

    // market_status.cpp
    [[nodiscard]] static Stage stage_of(const Market& market);
    void publish_state(const Market& market);
    void send_state(const Market& market, const KnownState& asker, bool is_reply);
    void send_session_state(const Market& market, const KnownState& asker, bool is_reply);
    void refuse_session_status(const std::string& reason);

    // market_data.cpp
    void refuse(std::optional<char> reason, const Refusal& refusal);
    bool unsubscribe(std::string_view id);
    bool refuses_what_is_lacking();
    Result<std::vector<std::pair<InstrumentId, std::string>>> find_instruments();
    void subscribe(const Feed& wanted, bool is_lasting);
    [[nodiscard]] static Depth visible(const Feed& feed, const Market& market);
    void send_snapshot(const Feed& feed, const Market& market, std::span<const FillReport> prints,
                       bool is_reply);
    void send_changes(const Feed& feed, const Market& market, const Depth& now,
                      std::span<const FillReport> prints);

    FixConnection& client_;
    Sequencer& sequencer_;
    std::multimap<InstrumentId, Feed> feeds_;
    std::multimap<std::string, InstrumentId, std::less<>> requests_;
    std::map<InstrumentId, KnownState> states_;
    std::map<InstrumentId, KnownState> sessions_;  // subscriptions to TradingSessionStatus
    bool has_missed_ = false;
};

}  // namespace jxtp
