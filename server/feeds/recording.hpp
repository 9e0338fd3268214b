// What the replays of ticks and of books share: their settings, their timing and their sizes.
#pragma once

#include <memory>

#include "matching/instrument.hpp"
#include "server/feeds/path.hpp"
#include "server/feeds/ticks/reader.hpp"

namespace jxtp {

struct BookFiles;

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
    std::array<PriceSpan, 2> prices{};  // by side; empty for a book
    std::vector<std::string> notes{};
    std::shared_ptr<const BookFiles> book{};  // if it plays with its depth

    [[nodiscard]] std::string_view kind() const { return book ? "book" : "replay"; }

    void count_row(Timestamp time) {
        first = ticks++ == 0 ? time : first;
        last = std::max(last, time);
    }
};

// Gathers what the first reading of a recording has to say. It throws FileError.
class SurveyNotes {
public:
    explicit SurveyNotes(Recording& recording) : recording_(recording) {}

    // It throws, unless bad rows are to be skipped.
    [[nodiscard]] TickReader::BadRowHandler bad_row_handler();

    // Takes the notes about the main file, once every row has been counted.
    void finish(std::vector<std::string> notes);

private:
    Recording& recording_;
    std::int64_t bad_rows_ = 0;
};

// Says when a recording's rows play, lap after lap.
class Laps {
public:
    explicit Laps(const Recording& recording);

    [[nodiscard]] std::int64_t current() const { return current_; }
    [[nodiscard]] Path::Elapsed start_of(std::int64_t lap) const { return lap * length_; }
    [[nodiscard]] std::int64_t lap_at(Path::Elapsed time) const {
        return loops_ && time > Path::Elapsed{} ? time / length_ : 0;
    }

    void begin(std::int64_t lap) {
        current_ = lap;
        latest_ = start_of(lap);
    }

    // Of the lap's next row. One that is out of order plays at once.
    Path::Elapsed schedule(Timestamp time) {
        const auto into_lap = std::chrono::floor<Path::Elapsed>(time_between(start_, time));
        latest_ = std::max(latest_, start_of(current_) + into_lap);
        return latest_;
    }

private:
    Timestamp start_;
    Path::Elapsed length_;
    bool loops_;
    std::int64_t current_ = 0;
    Path::Elapsed latest_{};
};

// Logs once that a file has changed. Its reader stops at a change, but it reads ahead and may
// never get there.
class FileWatch {
public:
    explicit FileWatch(const TickFile& file) : file_(&file) {}

    // It looks once in a second of the replay, and at its last row.
    void look(Path::Elapsed now, bool is_last_row);

private:
    const TickFile* file_;
    std::optional<Path::Elapsed> looked_at_;
    bool is_outdated_ = false;
};

void log_early_end(const FileError& error);

// The nearest multiple of the step, in its units. Half-way, a bid goes down and an ask up.
[[nodiscard]] Int128 nearest_multiple(Decimal value, Decimal step, Side side);

// Times `size_scale`.
[[nodiscard]] Decimal scaled_size(Decimal size, const ReplaySettings& settings);

// The same in whole lots, and at least one.
[[nodiscard]] Quantity size_in_lots(std::optional<Decimal> size, const ReplaySettings& settings,
                                    Decimal lot);

}  // namespace jxtp
