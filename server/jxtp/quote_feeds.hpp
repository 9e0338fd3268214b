// Who is subscribed to what. A quote is encoded once for all who watch a book at the same depth.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "matching/venue.hpp"
#include "protocol/jxtp/messages.hpp"
#include "server/trading/quote_ration.hpp"

namespace jxtp {

class JxtpConnection;

class QuoteFeeds {
public:
    QuoteFeeds(const Venue& venue, const Timekeeper& time) : venue_(venue), ration_(time) {}

    // Sends the current quote. It replaces an earlier subscription to the instrument.
    void subscribe(JxtpConnection& client, InstrumentId instrument, std::size_t depth,
                   bool wants_tape, Timestamp now);
    void unsubscribe(JxtpConnection& client, InstrumentId instrument);
    void remove(JxtpConnection& client);

    // Sends a quote wherever the visible book has changed, except to those who are behind.
    void publish_now(InstrumentId instrument, Timestamp now);

    // The same, if the ration allows.
    void publish(InstrumentId instrument, Timestamp now);

    // Nothing holds a trade back: unlike a quote, the next would not make up for it.
    void publish_prints(const Events& events);

    // Sends what the ration has held back, as far as it allows.
    void publish_owed(Timestamp now);
    [[nodiscard]] std::optional<Timestamp> next_wake() const { return ration_.next_wake(); }

    // Sends the latest quote of each book that changed while the client was behind.
    void send_missed(JxtpConnection& client, Timestamp now);

    // Whether a subscriber would be sent the book's next quote.
    [[nodiscard]] bool is_watched(InstrumentId instrument) const;

    // Forgets what is owed, because the books no longer match the database.
    void clear();

private:
    struct Subscription;

    struct Feed {
        Depth visible;
        std::string body;  // of `visible`; empty until somebody needs it
        std::vector<Subscription*> subscriptions;
    };

    using FeedKey = std::pair<InstrumentId, std::size_t>;

    struct Subscription {
        JxtpConnection* client;
        FeedKey feed;
        bool wants_tape = false;
        bool has_missed = false;
    };

    void refresh(const FeedKey& key, Feed& feed, Timestamp now);
    void send(Subscription& subscription, Feed& feed, Timestamp now);
    void leave_feed(Subscription& subscription);

    const Venue& venue_;
    QuoteRation ration_;
    std::map<FeedKey, Feed> feeds_;
    std::map<const JxtpConnection*, std::map<InstrumentId, Subscription>> by_client_;
    std::map<InstrumentId, std::vector<JxtpConnection*>> tape_readers_;
    Depth current_;
    Encoder encoder_;
};

}  // namespace jxtp
