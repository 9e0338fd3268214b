// Passes each event to the FIX connections whose market data it concerns.
#pragma once

#include <map>
#include <vector>

#include "server/fix/connection.hpp"
#include "server/trading/quote_ration.hpp"

namespace jxtp {

class Publisher {
public:
    explicit Publisher(const Sequencer& sequencer) : ration_(sequencer) {}

    // The client's subscriptions may have changed.
    void review(FixConnection& client);
    void remove(FixConnection& client);

    void publish(const Events& events);

    // Sends what the ration has held back, as far as it allows.
    void publish_owed();
    [[nodiscard]] std::optional<Timestamp> next_wake() const { return ration_.next_wake(); }

    [[nodiscard]] bool is_watched(InstrumentId book) const;

private:
    using Clients = std::vector<FixConnection*>;

    struct Audience {
        Clients all;
        Clients for_trades;
    };

    void tell(const Clients& clients, InstrumentId instrument, std::span<const FillReport> prints);

    QuoteRation ration_;
    std::map<InstrumentId, Audience> audiences_;
    Clients listeners_;
};

}  // namespace jxtp
