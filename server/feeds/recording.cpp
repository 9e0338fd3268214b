#include "server/feeds/recording.hpp"

#include <fmt/core.h>

#include "matching/values/text.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;

constexpr seconds pause_between_laps{1};
constexpr std::int64_t max_bad_row_notes = 10;

}  // namespace

TickReader::BadRowHandler SurveyNotes::bad_row_handler() {
    return [this](const std::string& problem) {
        if (!recording_.settings.skips_bad_rows) {
            throw FileError(problem + "; mend the row, or set skip_bad_rows = true");
        }
        if (++bad_rows_ <= max_bad_row_notes) {
            recording_.notes.push_back(problem + "; the row is left out");
        }
    };
}

void SurveyNotes::finish(std::vector<std::string> notes) {
    const std::string& path = recording_.settings.file.path;
    if (recording_.ticks == 0) {
        throw FileError(path, "it has no row to replay");
    }
    if (bad_rows_ > max_bad_row_notes) {
        notes.push_back(fmt::format("{} bad rows in all; jxtp ticks lists them", bad_rows_));
    }
    for (const std::string& note : notes) {
        recording_.notes.push_back(fmt::format("{}: {}", printable(path), note));
    }
    recording_.start = recording_.first;
}

Laps::Laps(const Recording& recording)
    : start_(recording.start),
      length_(floor<Path::Elapsed>(time_between(start_, recording.last)) + pause_between_laps),
      loops_(recording.settings.loops) {}

void FileWatch::look(Path::Elapsed now, bool is_last_row) {
    if (is_outdated_ || (!is_last_row && looked_at_ && abs(now - *looked_at_) < seconds(1))) {
        return;
    }
    looked_at_ = now;
    is_outdated_ = file_->fingerprint->is_outdated();
    if (is_outdated_) {
        log(LogLevel::warning,
            fmt::format("{}: it has been changed or removed since the start; only rows that it had "
                        "then are played, until the server restarts",
                        printable(file_->path)));
    }
}

void log_early_end(const FileError& error) {
    log(LogLevel::error, fmt::format("{}; the replay ends here", error.what()));
}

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

Decimal scaled_size(Decimal size, const ReplaySettings& settings) {
    const int surplus = std::max(size.scale - max_grid_decimals, 0);
    return {std::min(size.mantissa / power_of_ten(surplus), power_of_ten(22)) *
                settings.size_scale.mantissa,
            size.scale - surplus + settings.size_scale.scale};
}

Quantity size_in_lots(std::optional<Decimal> size, const ReplaySettings& settings, Decimal lot) {
    if (!size) {
        return settings.size;
    }
    const Int128 units =
        std::clamp<Int128>(nearest_multiple(scaled_size(*size, settings), lot, Side::buy),
                           lot.mantissa, max_units / lot.mantissa * lot.mantissa);
    return {static_cast<std::int64_t>(units)};
}

}  // namespace jxtp
