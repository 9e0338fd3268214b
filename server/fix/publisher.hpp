// Passes each event to the FIX connections whose market data it concerns.
#pragma once

#include <map>
#include <vector>

#include "server/fix/connection.hpp"
#include "server/trading/quote_ration.hpp"

namespace jxtp {

class Publisher {
public:
    explicit Publisher(const Timekeeper& time) : ration_(time) {}

    // What the client wants to hear of the instrument may have changed.
    void review(FixConnection& client, InstrumentId instrument);
    void remove(FixConnection& client);

    void publish(const Events& events);

    // Sends what the ration has held back, as far as it allows.
    void publish_owed();
    [[nodiscard]] std::optional<Timestamp> next_wake() const { return ration_.next_wake(); }

    [[nodiscard]] bool is_watched(InstrumentId book) const;

private:
    struct Listener {
        FixConnection* client;
        MarketData::Interest interest;
    };

    struct Audience {
        std::vector<Listener> listeners;
        std::size_t messages = 0;  // for one change of the book
    };

    void leave(FixConnection& client, InstrumentId instrument);
    void tell(const Audience& audience, InstrumentId instrument, std::span<const FillReport> prints,
              bool is_for_trades_alone);

    QuoteRation ration_;
    std::map<InstrumentId, Audience> audiences_;
    std::vector<Listener> listeners_;
};

}  // namespace jxtp
