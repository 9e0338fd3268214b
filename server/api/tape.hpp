// The latest trades of each market, for the API and its stream. Only their candles are stored.
#pragma once

#include <vector>

#include "server/core/observer.hpp"
#include "server/monitor/stream.hpp"

namespace jxtp {

class Tape final : public Observer {
public:
    static constexpr std::size_t kept = 1000;

    struct Entry {
        std::int64_t id = 0;
        Timestamp time;
        Printed print;
    };

    void set_stream(Stream& stream) { stream_ = &stream; }

    void on_events(const Events& events, Origin origin) override;

    // Oldest first.
    [[nodiscard]] std::vector<Entry> of(InstrumentId instrument) const;

private:
    struct Ring {
        std::vector<Entry> entries;
        std::size_t oldest = 0;
    };

    Stream* stream_ = nullptr;
    std::vector<Ring> rings_;  // by instrument
    std::int64_t last_id_ = 0;
};

void view_print(JsonWriter& json, const Tape::Entry& entry);

}  // namespace jxtp
