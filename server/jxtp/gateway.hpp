// Translates between JXTP clients and the sequencer: requests into commands, events into messages.
#pragma once

#include <set>
#include <vector>

#include "matching/values/text.hpp"
#include "server/jxtp/account_news.hpp"
#include "server/jxtp/connection.hpp"
#include "server/jxtp/queries.hpp"
#include "server/jxtp/quote_feeds.hpp"

namespace jxtp {

// It must outlive its connections.
class JxtpGateway final : public Observer {
public:
    JxtpGateway(Sequencer& sequencer, Switchboard& board);

    std::unique_ptr<Peer> accept(Link& link);

    void on_events(const Events& events, Origin origin) override;
    void on_refusal(const RefusedOrder& refused) override { news_.copy(refused); }
    void before_commit() override { feeds_.publish_owed(sequencer_.now()); }
    [[nodiscard]] std::optional<Timestamp> next_wake() const override { return feeds_.next_wake(); }
    void on_storage_failure(const Refusal& /*failure*/) override { feeds_.clear(); }
    [[nodiscard]] bool is_watching(InstrumentId book) const override {
        return feeds_.is_watched(book);
    }

    // For its connections.
    void handle(JxtpConnection& client, const Request& request);
    void send_missed_quotes(JxtpConnection& client) {
        feeds_.send_missed(client, sequencer_.now());
    }
    void remove(JxtpConnection& client);

private:
    using Problem = std::optional<Refusal>;

    void serve(JxtpConnection& client, Beat beat) {
        board_.lockstep.note_answer(client, beat.step);
    }
    void serve(JxtpConnection& client, const BadMessage& bad);
    void serve(JxtpConnection& client, const UnfitOrder& unfit);
    void serve(JxtpConnection& client, const auto& request);

    // Each returns a refusal for the caller to send, or else has replied.
    Problem carry_out(JxtpConnection& client, const Auth& auth);
    Problem carry_out(JxtpConnection& client, const Subscribe& request);
    Problem carry_out(JxtpConnection& client, const Unsubscribe& request);
    Problem carry_out(JxtpConnection& client, const auto& query) {
        return queries_.answer(query, client);
    }

    Sequencer& sequencer_;
    Switchboard& board_;
    std::set<JxtpConnection*, std::less<>> clients_;
    QuoteFeeds feeds_;
    Queries queries_;
    AccountNews news_;
    Encoder encoder_;
};

}  // namespace jxtp
