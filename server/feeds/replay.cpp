#include "server/feeds/replay.hpp"

#include <fmt/core.h>

namespace jxtp {
namespace {

using Quote = std::array<std::optional<Price>, 2>;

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

PriceSpan span_of(std::optional<Price> price) {
    return price ? PriceSpan{*price, *price} : PriceSpan{};
}

}  // namespace

Recording survey(ReplaySettings settings, const Instrument& instrument) {
    Recording recording{std::move(settings)};
    const std::string& path = recording.settings.file.path;
    SurveyNotes survey_notes(recording);
    TickReader reader(recording.settings.file, survey_notes.bad_row_handler());
    Oddity off_tick{"a price off the tick, which is rounded"};
    Oddity off_lot{"a size off the lot, which is rounded"};
    const auto is_off_lot = [&](std::optional<Decimal> size) {
        return size &&
               scaled_size(*size, recording.settings) !=
                   instrument.decimal(size_in_lots(size, recording.settings, instrument.lot));
    };
    while (const Tick* tick = reader.next()) {
        if (std::ranges::any_of(tick->sizes, is_off_lot)) {
            off_lot.add(tick->line);
        }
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
        recording.count_row(tick->time);
    }
    std::vector<std::string> notes = reader.notes();
    off_tick.tell(notes);
    off_lot.tell(notes);
    survey_notes.finish(std::move(notes));
    return recording;
}

void Replay::begin_lap(std::int64_t lap) {
    laps_.begin(lap);
    reader_.reset();
    held_back_.reset();
}

// The row that is in force at the start plays first.
std::optional<Replay::Move> Replay::read() {
    const Timestamp start = recording_->start;
    std::optional<Tick> tick = std::exchange(held_back_, std::nullopt);
    try {
        if (const Tick* next = !tick && reader_ ? reader_->next() : nullptr) {
            tick = *next;
        } else if (!tick && reader_ && recording_->settings.loops) {
            begin_lap(laps_.current() + 1);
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
        log_early_end(error);
        return std::nullopt;
    }
    if (!tick) {
        return std::nullopt;
    }
    return Move{laps_.schedule(tick->time), *tick};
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

void Replay::take(std::vector<HouseOrder>& orders) {
    orders.clear();
    if (ahead_.empty()) {
        return;
    }
    file_watch_.look(ahead_.front().due, ahead_.size() == 1);
    const ReplaySettings& settings = recording_->settings;
    const Tick& tick = ahead_.front().tick;
    const Quote quote = quote_of(tick, settings, instrument_);
    for (const Side side : {Side::buy, Side::sell}) {
        if (const std::optional<Price> price = quote.at(index_of(side))) {
            orders.push_back(
                {side, *price,
                 size_in_lots(tick.sizes.at(index_of(side)), settings, instrument_.lot)});
        }
    }
    advance();
}

bool Replay::skip_laps(Elapsed limit, const Watch& watch) {
    const std::int64_t last_lap = laps_.lap_at(limit);
    if (last_lap <= laps_.current() || watch.is_met(recording_->prices[0], recording_->prices[1])) {
        return false;
    }
    restart(last_lap);
    return true;
}

// Going back by more than one move means reading a lap again, so that is risked only once.
bool Replay::skip_some(Elapsed limit, Elapsed sure, const Watch& watch) {
    const bool has_gone_back = due() < skipped_to_;
    if (skip_laps(has_gone_back ? std::min(limit, sure) : limit, watch)) {
        skipped_to_ = std::max(skipped_to_, laps_.start_of(laps_.current()));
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
