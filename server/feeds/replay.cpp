#include "server/feeds/replay.hpp"

#include <fmt/core.h>

#include "matching/values/text.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;

constexpr seconds pause_between_laps{1};
constexpr std::int64_t max_bad_row_notes = 10;

using Quote = std::array<std::optional<Price>, 2>;

// The nearest multiple of the step, in its units. Half-way, a bid goes down and an ask up.
Int128 nearest_multiple(Decimal value, Decimal step, Side side) {
    constexpr int spare_decimals = 18;
    const int surplus = std::max(value.scale - step.scale - spare_decimals, 0);
    value = {value.mantissa / power_of_ten(surplus), value.scale - surplus};
    const int scale = std::max(value.scale, step.scale);
    const Int128 unit = step.mantissa * power_of_ten(scale - step.scale);
    const Int128 units =
        std::min(value.mantissa_at(scale).value_or(power_of_ten(37)), power_of_ten(37));
    return (units + ((unit - (side == Side::buy ? 1 : 0)) / 2)) / unit * step.mantissa;
}

// A side whose price the grid cannot hold is left out. The house cannot cross itself.
Quote quote_of(const Tick& tick, const ReplaySettings& settings, const Instrument& instrument) {
    Quote quote;
    Int128 least = 1;
    for (const Side side : {Side::buy, Side::sell}) {
        const std::optional<Decimal> price = tick.prices.at(index_of(side));
        Int128 units = price ? nearest_multiple(*price, instrument.tick, side) : 0;
        units = units > 0 ? std::max(units, least) : 0;
        if (units > 0 && units <= max_units) {
            quote.at(index_of(side)) = Price{static_cast<std::int64_t>(units)};
            least = units + settings.spread.units;
        }
    }
    return quote;
}

// Whole lots, and at least one.
Quantity size_of(std::optional<Decimal> size, const ReplaySettings& settings, Decimal lot) {
    if (!size) {
        return settings.size;
    }
    const int surplus = std::max(size->scale - max_grid_decimals, 0);
    const Decimal scaled{std::min(size->mantissa / power_of_ten(surplus), power_of_ten(22)) *
                             settings.size_scale.mantissa,
                         size->scale - surplus + settings.size_scale.scale};
    const Int128 units = std::clamp<Int128>(nearest_multiple(scaled, lot, Side::buy), lot.mantissa,
                                            max_units / lot.mantissa * lot.mantissa);
    return {static_cast<std::int64_t>(units)};
}

PriceSpan span_of(std::optional<Price> price) {
    return price ? PriceSpan{*price, *price} : PriceSpan{};
}

}  // namespace

Recording survey(ReplaySettings settings, const Instrument& instrument) {
    Recording recording{std::move(settings)};
    const std::string& path = recording.settings.file.path;
    std::int64_t bad_rows = 0;
    TickReader reader(recording.settings.file, [&](const std::string& problem) {
        if (!recording.settings.skips_bad_rows) {
            throw FileError(problem + "; mend the row, or set skip_bad_rows = true");
        }
        if (++bad_rows <= max_bad_row_notes) {
            recording.notes.push_back(problem + "; the row is left out");
        }
    });
    Oddity off_tick{"a price off the tick, which is rounded"};
    while (const Tick* tick = reader.next()) {
        const Quote quote = quote_of(*tick, recording.settings, instrument);
        bool is_off_tick = false;
        for (std::size_t side = 0; side < quote.size(); ++side) {
            const std::optional<Decimal> price = tick->prices.at(side);
            if (price && !quote.at(side)) {
                throw FileError(
                    path, fmt::format("the price {} on line {} is out of range for the "
                                      "tick {}; give the instrument another",
                                      price->to_string(), tick->line, instrument.tick.to_string()));
            }
            if (price) {
                recording.prices.at(side).add(quote.at(side).value_or(Price{}));
                const std::optional<Int128> units = price->mantissa_at(instrument.tick.scale);
                is_off_tick = is_off_tick || !units || *units % instrument.tick.mantissa != 0;
            }
        }
        if (is_off_tick) {
            off_tick.add(tick->line);
        }
        recording.first = recording.ticks++ == 0 ? tick->time : recording.first;
        recording.last = std::max(recording.last, tick->time);
    }
    if (recording.ticks == 0) {
        throw FileError(path, "it has no row to replay");
    }
    std::vector<std::string> notes = reader.notes();
    off_tick.tell(notes);
    if (bad_rows > max_bad_row_notes) {
        notes.push_back(fmt::format("{} bad rows in all; jxtp ticks lists them", bad_rows));
    }
    for (const std::string& note : notes) {
        recording.notes.push_back(fmt::format("{}: {}", printable(path), note));
    }
    recording.start = recording.first;
    return recording;
}

Path::Elapsed Replay::lap_length() const {
    return floor<Elapsed>(time_between(recording_->start, recording_->last)) + pause_between_laps;
}

void Replay::begin_lap(std::int64_t lap) {
    lap_ = lap;
    latest_ = lap * lap_length();
    reader_.reset();
    held_back_.reset();
}

// The row that is in force at the start plays first. A row out of order plays at once.
std::optional<Replay::Move> Replay::read() {
    const Timestamp start = recording_->start;
    std::optional<Tick> tick = std::exchange(held_back_, std::nullopt);
    try {
        if (const Tick* next = !tick && reader_ ? reader_->next() : nullptr) {
            tick = *next;
        } else if (!tick && reader_ && recording_->settings.loops) {
            begin_lap(lap_ + 1);
        }
        if (!reader_) {
            reader_.emplace(recording_->settings.file, [](const std::string&) {});  // told before
            while (const Tick* next = !tick || tick->time < start ? reader_->next() : nullptr) {
                if (tick && next->time > start) {
                    held_back_ = *next;
                    break;
                }
                tick = *next;
            }
        }
    } catch (const FileError& error) {
        log(LogLevel::error, fmt::format("{}; the replay ends here", error.what()));
        return std::nullopt;
    }
    if (!tick) {
        return std::nullopt;
    }
    latest_ =
        std::max(latest_, (lap_ * lap_length()) + floor<Elapsed>(time_between(start, tick->time)));
    return Move{latest_, *tick};
}

void Replay::look_ahead() {
    while (ahead_.size() < 2 && !has_ended_) {
        const std::optional<Move> move = read();
        has_ended_ = !move;
        if (move) {
            ahead_.push_back(*move);
        }
    }
}

void Replay::advance() {
    taken_ = ahead_.front();
    ahead_.erase(ahead_.begin());
    look_ahead();
}

void Replay::restart(std::int64_t lap) {
    begin_lap(lap);
    taken_.reset();
    ahead_.clear();
    has_ended_ = false;
    look_ahead();
}

// The reader stops at a change, but it reads ahead and may never get there.
void Replay::watch_file() {
    const Elapsed now = ahead_.front().due;
    if (is_outdated_ ||
        (ahead_.size() > 1 && watched_at_ && abs(now - *watched_at_) < seconds(1))) {
        return;
    }
    watched_at_ = now;
    const TickFile& file = recording_->settings.file;
    is_outdated_ = file.fingerprint->is_outdated();
    if (is_outdated_) {
        log(LogLevel::warning,
            fmt::format("{}: it has been changed or removed since the start; only rows that it had "
                        "then are played, until the server restarts",
                        printable(file.path)));
    }
}

void Replay::take(std::vector<HouseOrder>& orders) {
    orders.clear();
    if (ahead_.empty()) {
        return;
    }
    watch_file();
    const ReplaySettings& settings = recording_->settings;
    const Tick& tick = ahead_.front().tick;
    const Quote quote = quote_of(tick, settings, instrument_);
    for (const Side side : {Side::buy, Side::sell}) {
        if (const std::optional<Price> price = quote.at(index_of(side))) {
            orders.push_back(
                {side, *price, size_of(tick.sizes.at(index_of(side)), settings, instrument_.lot)});
        }
    }
    advance();
}

bool Replay::skip_laps(Elapsed limit, const Watch& watch) {
    const std::int64_t last_lap = recording_->settings.loops ? limit / lap_length() : 0;
    if (last_lap <= lap_ || watch.is_met(recording_->prices[0], recording_->prices[1])) {
        return false;
    }
    restart(last_lap);
    return true;
}

// Going back by more than one move means reading a lap again, so that is risked only once.
bool Replay::skip_some(Elapsed limit, Elapsed sure, const Watch& watch) {
    const bool has_gone_back = due() < skipped_to_;
    if (skip_laps(has_gone_back ? std::min(limit, sure) : limit, watch)) {
        skipped_to_ = std::max(skipped_to_, lap_ * lap_length());
        return true;
    }
    return skip_tick(limit, watch);
}

bool Replay::skip(Elapsed limit, const Watch& watch) {
    bool has_skipped = skip_laps(limit, watch);
    while (skip_tick(limit, watch)) {
        has_skipped = true;
    }
    return has_skipped;
}

bool Replay::skip_tick(Elapsed limit, const Watch& watch) {
    if (ahead_.size() < 2 || ahead_[1].due > limit) {
        return false;
    }
    if (watch.is_met(recording_->prices[0], recording_->prices[1])) {
        const Quote quote = quote_of(ahead_[0].tick, recording_->settings, instrument_);
        if (watch.is_met(span_of(quote[0]), span_of(quote[1]))) {
            return false;
        }
    }
    advance();
    return true;
}

void Replay::seek(Elapsed time) {
    const bool is_past = ahead_.empty() || ahead_.front().due > time;
    if (is_past && taken_ && taken_->due <= time) {  // spares reading the file up to here again
        ahead_.insert(ahead_.begin(), *taken_);
        taken_.reset();
    } else if (is_past) {
        restart(0);
    }
    skip(time, {});
}

}  // namespace jxtp
