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
    // Every match has exactly one buyer.
    for_each_fill(events, [&](const Party& party, Fill fill) {
        if (const Instrument& traded = *party.order.instrument; party.order.side == Side::buy) {
            news[traded.id].prints.push_back(
                {traded.decimal(fill.price), traded.decimal(fill.quantity)});
        }
    });
    events.for_each(
        [&](const BookChanged& event) { news.try_emplace(event.instrument); },
        [&](const MarketChanged& event) { news[event.instrument].has_new_state = true; });
    return news;
}

}  // namespace

void Publisher::review(FixConnection& client) {
    remove(client);
    for (const auto& [instrument, wants_trades] : client.market_data().interests()) {
        Audience& audience = audiences_[instrument];
        audience.all.push_back(&client);
        if (wants_trades) {
            audience.for_trades.push_back(&client);
        }
    }
}

void Publisher::remove(FixConnection& client) {
    for (auto entry = audiences_.begin(); entry != audiences_.end();) {
        std::erase(entry->second.all, &client);
        std::erase(entry->second.for_trades, &client);
        entry = entry->second.all.empty() ? audiences_.erase(entry) : std::next(entry);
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
        if (news.has_new_state || ration_.admit(instrument, audience.all.size())) {
            tell(audience.all, instrument, news.prints);
        } else if (!news.prints.empty()) {
            tell(audience.for_trades, instrument, news.prints);
        }
    }
}

void Publisher::publish_owed() {
    while (const std::optional<InstrumentId> instrument = ration_.take_owed()) {
        if (const auto found = audiences_.find(*instrument); found != audiences_.end()) {
            tell(found->second.all, *instrument, {});
        }
    }
}

void Publisher::tell(const Clients& clients, InstrumentId instrument,
                     std::span<const FillReport> prints) {
    listeners_ = clients;  // a rule may close a connection on the way, which takes it off the list
    for (FixConnection* client : listeners_) {
        client->market_data().publish(instrument, prints);
    }
}

bool Publisher::is_watched(InstrumentId book) const {
    const auto found = audiences_.find(book);
    return found != audiences_.end() &&
           std::ranges::any_of(found->second.all, [&](FixConnection* client) {
               return client->market_data().follows(book) && !client->is_behind();
           });
}

}  // namespace jxtp
