// Translates between JXTP clients and the sequencer: requests into commands, events into messages.
#pragma once

#include <set>
#include <vector>

#include "matching/text.hpp"
#include "server/jxtp/connection.hpp"
#include "server/jxtp/queries.hpp"
#include "server/jxtp/quote_feeds.hpp"
#include "server/sequencer.hpp"

namespace jxtp {

// It must outlive its connections.
class JxtpGateway final : public Observer {
public:
    using Clock = std::function<Timestamp()>;

    JxtpGateway(Sequencer& sequencer, const Settings& settings, Clock clock);

    std::unique_ptr<Peer> accept(Link& link);

    void on_events(const Events& events, Origin origin) override;
    void on_commit() override;
    void on_storage_failure(const Refusal& failure) override;

    // For its connections.
    Timestamp advance_time();
    void handle(JxtpConnection& client, const Incoming& incoming);
    void release_after_commit(JxtpConnection& client) { awaiting_commit_.push_back(&client); }
    void send_missed_quotes(JxtpConnection& client) {
        feeds_.send_missed(client, sequencer_.now());
    }
    void remove(JxtpConnection& client);

private:
    using Problem = std::optional<Refusal>;

    static Problem serve(Beat /*beat*/, const Reply& /*reply*/) { return std::nullopt; }
    Problem serve(const Auth& auth, const Reply& reply);
    Problem serve(const Subscribe& request, const Reply& reply);
    Problem serve(const Unsubscribe& request, const Reply& reply);
    Problem serve(const NewOrder& order, const Reply& reply);
    Problem serve(const UnfitOrder& unfit, const Reply& reply);
    Problem serve(const CancelOrder& command, const Reply& reply);
    Problem serve(const AmendOrder& command, const Reply& reply);
    Problem serve(const auto& query, const Reply& reply) { return queries_.answer(query, reply); }

    [[nodiscard]] Result<std::vector<InstrumentId>> find_instruments(Names symbols) const;
    std::vector<JxtpConnection*>& audience(AccountId account);
    void leave_audience(JxtpConnection& client);
    void tell(const Account& account, const auto& encode, Origin reply_to = {});

    Sequencer& sequencer_;
    const Venue& venue_;
    Clock clock_;
    SessionOptions options_;
    std::map<AccountId, std::string> secrets_;
    std::set<JxtpConnection*, std::less<>> clients_;
    std::vector<std::vector<JxtpConnection*>> audiences_;  // by account
    std::vector<JxtpConnection*> awaiting_commit_;
    QuoteFeeds feeds_;
    Queries queries_;
    Encoder encoder_;
    std::vector<FillReport> fills_;
};

}  // namespace jxtp
