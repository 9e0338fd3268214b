#include "server/fix/publisher.hpp"

#include <algorithm>

namespace jxtp {
namespace {

struct News {
    std::vector<FillReport> prints;
    bool has_new_state = false;
};

std::map<InstrumentId, News> news_in(const Events& events) {
    std::map<InstrumentId, News> news;
    for_each_print(events, [&](const Printed& print) {
        news[print.instrument->id].prints.push_back({print.price, print.size});
    });
    events.for_each(
        [&](const BookChanged& event) { news.try_emplace(event.instrument); },
        [&](const MarketChanged& event) { news[event.instrument].has_new_state = true; });
    return news;
}

}  // namespace

void Publisher::review(FixConnection& client, InstrumentId instrument) {
    Audience& audience = audiences_[instrument];
    auto found = std::ranges::find(audience.listeners, &client, &Listener::client);
    if (found == audience.listeners.end()) {
        found = audience.listeners.insert(found, {&client, {}});
    }
    audience.messages -= found->interest.messages;
    found->interest = client.market_data().interest_in(instrument);
    audience.messages += found->interest.messages;
    if (found->interest.messages == 0) {
        leave(client, instrument);
    }
}

void Publisher::leave(FixConnection& client, InstrumentId instrument) {
    const auto audience = audiences_.find(instrument);
    if (audience == audiences_.end()) {
        return;
    }
    std::vector<Listener>& listeners = audience->second.listeners;
    if (const auto found = std::ranges::find(listeners, &client, &Listener::client);
        found != listeners.end()) {
        audience->second.messages -= found->interest.messages;
        listeners.erase(found);
    }
    if (listeners.empty()) {
        audiences_.erase(audience);
    }
}

void Publisher::remove(FixConnection& client) {
    for (const InstrumentId instrument : client.market_data().instruments()) {
        leave(client, instrument);
    }
}

void Publisher::publish(const Events& events) {
    if (audiences_.empty()) {
        return;
    }
    for (const auto& [instrument, news] : news_in(events)) {
        const auto found = audiences_.find(instrument);
        if (found == audiences_.end()) {
            continue;
        }
        // The ration holds back neither a trade nor a change of state.
        const Audience& audience = found->second;
        const bool is_for_all = news.has_new_state || ration_.admit(instrument, audience.messages);
        if (is_for_all || !news.prints.empty()) {
            tell(audience, instrument, news.prints, !is_for_all);
        }
    }
}

void Publisher::publish_owed() {
    while (const std::optional<InstrumentId> instrument = ration_.take_owed()) {
        if (const auto found = audiences_.find(*instrument); found != audiences_.end()) {
            tell(found->second, *instrument, {}, false);
        }
    }
}

void Publisher::tell(const Audience& audience, InstrumentId instrument,
                     std::span<const FillReport> prints, bool is_for_trades_alone) {
    // A rule may close a connection on the way, which takes it off the list.
    listeners_ = audience.listeners;
    for (const Listener& listener : listeners_) {
        if (listener.interest.wants_trades || !is_for_trades_alone) {
            listener.client->market_data().publish(instrument, prints);
        }
    }
}

bool Publisher::is_watched(InstrumentId book) const {
    const auto found = audiences_.find(book);
    return found != audiences_.end() &&
           std::ranges::any_of(found->second.listeners, [&](const Listener& each) {
               return each.client->market_data().follows(book) && !each.client->is_behind();
           });
}

}  // namespace jxtp
