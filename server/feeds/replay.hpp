// A house market that follows a recorded file.
#pragma once

#include <memory>

#include "matching/instrument.hpp"
#include "server/feeds/path.hpp"
#include "server/feeds/ticks/reader.hpp"

namespace jxtp {

struct ReplaySettings {
    TickFile file;
    Quantity size;  // where the file has none
    Price spread;   // the least between bid and ask
    Decimal size_scale{1};
    bool loops = false;
    bool skips_bad_rows = false;
};

// A file that has been read through once, so that no mistake in it shows only hours later.
struct Recording {
    ReplaySettings settings;
    Timestamp first = Timestamp::max();
    Timestamp last = Timestamp::min();
    Timestamp start{};  // the time in the file that plays first
    std::int64_t ticks = 0;
    std::array<PriceSpan, 2> prices{};  // by side
    std::vector<std::string> notes{};
};

// Throws FileError.
[[nodiscard]] Recording survey(ReplaySettings settings, const Instrument& instrument);

// It stands nowhere until the first seek().
class Replay final : public Path {
public:
    Replay(std::shared_ptr<const Recording> recording, Instrument instrument)
        : recording_(std::move(recording)), instrument_(std::move(instrument)) {}

    [[nodiscard]] std::optional<Elapsed> due() const override {
        return ahead_.empty() ? std::nullopt : std::optional(ahead_.front().due);
    }
    void take(std::vector<HouseOrder>& orders) override;
    bool skip(Elapsed limit, const Watch& watch) override;
    bool skip_some(Elapsed limit, Elapsed sure, const Watch& watch) override;
    void seek(Elapsed time) override;

private:
    struct Move {
        Elapsed due;
        Tick tick;
    };

    [[nodiscard]] Elapsed lap_length() const;
    void begin_lap(std::int64_t lap);
    std::optional<Move> read();
    void look_ahead();
    void advance();
    bool skip_laps(Elapsed limit, const Watch& watch);
    bool skip_tick(Elapsed limit, const Watch& watch);
    void watch_file();
    void restart(std::int64_t lap);

    std::shared_ptr<const Recording> recording_;
    Instrument instrument_;
    std::optional<TickReader> reader_;
    std::optional<Tick> held_back_;  // the first after the start, found while looking for it
    std::int64_t lap_ = 0;
    Elapsed latest_{};
    Elapsed skipped_to_{};  // the start of the furthest lap that skip_some() has gone to
    std::optional<Move> taken_;
    std::vector<Move> ahead_;  // the next move, and the one after it
    bool has_ended_ = false;
    std::optional<Elapsed> watched_at_;
    bool is_outdated_ = false;
};

}  // namespace jxtp
