#include "server/jxtp/quote_feeds.hpp"

#include <ranges>

#include "server/jxtp/connection.hpp"

namespace jxtp {
namespace {

auto feeds_of(auto& feeds, InstrumentId instrument) {
    return std::ranges::subrange(feeds.lower_bound({instrument, 0}),
                                 feeds.upper_bound({instrument, SIZE_MAX}));
}

}  // namespace

void QuoteFeeds::subscribe(JxtpConnection& client, InstrumentId instrument, std::size_t depth,
                           bool wants_tape, Timestamp now) {
    unsubscribe(client, instrument);
    const FeedKey key{instrument, depth};
    Feed& feed = feeds_[key];
    if (feed.subscriptions.empty()) {
        feed.visible.read(venue_.market(instrument), depth);
    } else {
        refresh(key, feed, now);  // the ration may have held it back
    }
    Subscription& subscription = by_client_[&client]
                                     .emplace(instrument, Subscription{&client, key, wants_tape})
                                     .first->second;
    feed.subscriptions.push_back(&subscription);
    if (wants_tape) {
        tape_readers_[instrument].push_back(&client);
    }
    send(subscription, feed, now);
}

void QuoteFeeds::unsubscribe(JxtpConnection& client, InstrumentId instrument) {
    if (auto subscription = by_client_[&client].extract(instrument)) {
        leave_feed(subscription.mapped());
    }
}

void QuoteFeeds::remove(JxtpConnection& client) {
    if (auto subscriptions = by_client_.extract(&client)) {
        for (auto& [instrument, subscription] : subscriptions.mapped()) {
            leave_feed(subscription);
        }
    }
}

void QuoteFeeds::leave_feed(Subscription& subscription) {
    Feed& feed = feeds_.at(subscription.feed);
    std::erase(feed.subscriptions, &subscription);
    if (feed.subscriptions.empty()) {
        feeds_.erase(subscription.feed);
    }
    if (const InstrumentId instrument = subscription.feed.first; subscription.wants_tape) {
        std::erase(tape_readers_.at(instrument), subscription.client);
        if (tape_readers_.at(instrument).empty()) {
            tape_readers_.erase(instrument);
        }
    }
}

void QuoteFeeds::publish_prints(const Events& events) {
    if (tape_readers_.empty()) {
        return;
    }
    for_each_print(events, [&](const Printed& print) {
        if (const auto readers = tape_readers_.find(print.instrument->id);
            readers != tape_readers_.end()) {
            const Body body = encoder_.tape(print);
            for (JxtpConnection* client : readers->second) {
                client->send(body, events.time);
            }
        }
    });
}

void QuoteFeeds::publish(InstrumentId instrument, Timestamp now) {
    std::size_t audience = 0;
    for (const auto& [key, feed] : feeds_of(feeds_, instrument)) {
        audience += feed.subscriptions.size();
    }
    if (audience > 0 && ration_.admit(instrument, audience)) {
        publish_now(instrument, now);
    }
}

void QuoteFeeds::publish_owed(Timestamp now) {
    while (const std::optional<InstrumentId> instrument = ration_.take_owed()) {
        publish_now(*instrument, now);
    }
}

void QuoteFeeds::publish_now(InstrumentId instrument, Timestamp now) {
    for (auto& [key, feed] : feeds_of(feeds_, instrument)) {
        refresh(key, feed, now);
    }
}

void QuoteFeeds::refresh(const FeedKey& key, Feed& feed, Timestamp now) {
    current_.read(venue_.market(key.first), key.second);
    if (current_ == feed.visible) {
        return;
    }
    std::swap(current_, feed.visible);
    feed.body.clear();
    for (Subscription* subscription : feed.subscriptions) {
        subscription->has_missed = subscription->client->is_behind();
        if (!subscription->has_missed) {
            send(*subscription, feed, now);
        }
    }
}

void QuoteFeeds::send_missed(JxtpConnection& client, Timestamp now) {
    const auto found = by_client_.find(&client);
    if (found == by_client_.end() || client.is_behind()) {
        return;
    }
    for (auto& [instrument, subscription] : found->second) {
        if (subscription.has_missed) {
            send(subscription, feeds_.at(subscription.feed), now);
        }
    }
}

bool QuoteFeeds::is_watched(InstrumentId instrument) const {
    for (const auto& [key, feed] : feeds_of(feeds_, instrument)) {
        if (std::ranges::any_of(feed.subscriptions, [](const Subscription* each) {
                return !each->client->is_behind();
            })) {
            return true;
        }
    }
    return false;
}

void QuoteFeeds::clear() {
    feeds_.clear();
    by_client_.clear();
    tape_readers_.clear();
}

void QuoteFeeds::send(Subscription& subscription, Feed& feed, Timestamp now) {
    const Instrument& instrument = venue_.market(subscription.feed.first).instrument;
    if (feed.body.empty()) {
        feed.body = encoder_.quote(instrument, feed.visible).text;
    }
    subscription.has_missed = false;
    const Subject subject{MessageType::quote, instrument.symbol};
    subscription.client->send({feed.body, &subject}, now);
}

}  // namespace jxtp
