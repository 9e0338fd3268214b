// Puts the exchange's events on the stream.
#pragma once

#include <set>

#include "server/core/sequencer.hpp"
#include "server/monitor/stream.hpp"

namespace jxtp {

class MarketStream final : public Observer {
public:
    MarketStream(const Sequencer& sequencer, Stream& stream)
        : sequencer_(sequencer),
          stream_(stream),
          known_accounts_(sequencer.venue().account_count()) {}

    void on_events(const Events& events, Origin origin) override;
    void before_commit() override;

private:
    const Sequencer& sequencer_;
    Stream& stream_;
    std::set<InstrumentId> changed_books_;
    std::size_t known_accounts_;
};

}  // namespace jxtp
