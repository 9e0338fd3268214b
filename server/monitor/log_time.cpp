#include "server/monitor/log_time.hpp"

#include <fmt/core.h>

#include "server/feeds/ticks/times.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

std::optional<Timestamp> time_in(Text text) {
    const std::optional<WrittenTime> time = read_time(text, DateOrder::year_first);
    const bool has_clock =
        time && time->form != WrittenTime::Form::date && time->form != WrittenTime::Form::serial;
    return has_clock ? std::optional(time->time) : std::nullopt;
}

}  // namespace

std::optional<Timestamp> time_of(const LogEntry& entry) {
    constexpr Text time_letters = "0123456789-:.,/T ";
    Text prefix = entry.prefix;
    while (!prefix.empty()) {
        prefix.remove_prefix(std::min(prefix.find_first_of("0123456789"), prefix.size()));
        const Text run = prefix.substr(0, prefix.find_first_not_of(time_letters));
        const Text words = run.substr(0, run.find(' ', run.find(':')));
        const Text stamp = words.substr(0, words.find_last_of("0123456789") + 1);
        // Whole seconds are too coarse. Without a date that can be read, the clock alone serves.
        if (stamp.find_first_of(".,", stamp.find(':')) != Text::npos) {
            std::optional<Timestamp> time = time_in(stamp);
            time = time ? time
                        : time_in(fmt::format("2000-01-01 {}", stamp.substr(stamp.rfind(' ') + 1)));
            if (time) {
                return time;
            }
        }
        prefix.remove_prefix(run.size());
    }
    return time_in(entry.json ? (*entry.json)["time"] : entry.fields[fix::tag::sending_time]);
}

}  // namespace jxtp
