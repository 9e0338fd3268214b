// A house market that follows a recorded file.
#pragma once

#include "server/feeds/recording.hpp"

namespace jxtp {

// Throws FileError.
[[nodiscard]] Recording survey(ReplaySettings settings, const Instrument& instrument);

// It stands nowhere until the first seek().
class Replay final : public Path {
public:
    Replay(std::shared_ptr<const Recording> recording, Instrument instrument)
        : recording_(std::move(recording)),
          instrument_(std::move(instrument)),
          laps_(*recording_),
          file_watch_(recording_->settings.file) {}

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

    void begin_lap(std::int64_t lap);
    std::optional<Move> read();
    void look_ahead();
    void advance();
    bool skip_laps(Elapsed limit, const Watch& watch);
    bool skip_tick(Elapsed limit, const Watch& watch);
    void restart(std::int64_t lap);

    std::shared_ptr<const Recording> recording_;
    Instrument instrument_;
    std::optional<TickReader> reader_;
    std::optional<Tick> held_back_;  // the first after the start, found while looking for it
    Laps laps_;
    Elapsed skipped_to_{};  // the start of the furthest lap that skip_some() has gone to
    std::optional<Move> taken_;
    std::vector<Move> ahead_;  // the next move, and the one after it
    bool has_ended_ = false;
    FileWatch file_watch_;
};

}  // namespace jxtp
