#include "server/app/fix_schedule.hpp"

#include <algorithm>

#include "protocol/fix/times.hpp"
#include "server/core/read_hours.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;
using Text = std::string_view;

struct ZoneNames {
    Text name;
    std::array<Text, 3> others;  // Windows's, and Java's, which not every system's database has
};

constexpr std::array<ZoneNames, 14> zone_names{{
    {"America/New_York", {"Eastern Standard Time", "US/Eastern"}},
    {"America/Chicago", {"Central Standard Time", "US/Central", "CST"}},
    {"America/Denver", {"Mountain Standard Time", "US/Mountain"}},
    {"America/Los_Angeles", {"Pacific Standard Time", "US/Pacific", "PST"}},
    {"America/Sao_Paulo", {"E. South America Standard Time", "Brazil/East"}},
    {"Europe/London", {"GMT Standard Time", "GB"}},
    {"Europe/Berlin", {"W. Europe Standard Time"}},
    {"Europe/Paris", {"Romance Standard Time", "ECT"}},
    {"Europe/Moscow", {"Russian Standard Time"}},
    {"Asia/Kolkata", {"India Standard Time", "Asia/Calcutta", "IST"}},
    {"Asia/Shanghai", {"China Standard Time", "PRC", "CTT"}},
    {"Asia/Singapore", {"Singapore Standard Time", "Singapore"}},
    {"Asia/Tokyo", {"Tokyo Standard Time", "Japan", "JST"}},
    {"Australia/Sydney", {"AUS Eastern Standard Time", "AET"}},
}};

TimeZone read_zone(const Node& node, Text name, Text wanted) {
    const auto* known = std::ranges::find_if(zone_names, [&](const ZoneNames& each) {
        return !name.empty() && std::ranges::count(each.others, name) > 0;
    });
    const std::optional<TimeZone> zone =
        name == "Local" ? TimeZone::local()
                        : TimeZone::named(known != zone_names.end() ? known->name : name);
    if (!zone) {
        node.refuse_value(wanted);
    }
    return *zone;
}

TimeZone usual_zone(IniSection& section) {
    const bool is_local = section.flag("UseLocalTime", false);
    const Node* named = section.find("TimeZone");
    if (named != nullptr && !named->text.empty() && !is_local) {
        return read_zone(*named, named->text, wanted_zone);
    }
    return is_local ? TimeZone::local() : TimeZone();
}

std::size_t read_day(const Node& node, Text name) {
    const std::optional<std::size_t> day = weekday_named(name);
    if (!day) {
        node.refuse_value("a day of the week");
    }
    return *day;
}

struct Moment {
    milliseconds time;
    TimeZone zone;
};

Moment read_moment(const Node& time, const Node* day, const TimeZone& usual) {
    constexpr Text wanted = "a time such as 17:00:00, or with a zone, 17:00:00 America/New_York";
    const Text reading = Text(time.text).substr(0, time.text.find_first_of(" \t"));
    const Text zone = trimmed(Text(time.text).substr(reading.size()));
    const std::optional<milliseconds> moment = parse_time_of_day(reading);
    if (!moment) {
        time.refuse_value(wanted);
    }
    return {*moment + days(day != nullptr ? read_day(*day, day->text) : 0),
            zone.empty() ? usual : read_zone(time, zone, wanted)};
}

std::bitset<7> read_days_off(const Node& weekdays, bool is_weekly) {
    std::bitset<7> days_off = std::bitset<7>().set();
    for (const Text name : split(weekdays.text, ',')) {
        days_off.reset(read_day(weekdays, name));
    }
    if (is_weekly || days_off.all()) {
        weekdays.refuse_value("days such as Mon,Tue,Wed, in a session without StartDay and EndDay");
    }
    return days_off;
}

}  // namespace

std::optional<Schedule> read_schedule(IniSection& section, const std::string& from,
                                      const std::string& to) {
    const auto has = [&](const char* suffix) {
        return section.find(from + suffix) != nullptr || section.find(to + suffix) != nullptr;
    };
    const bool is_weekly = has("Day") || (section.find("StartDay") != nullptr && has("Time"));
    const TimeZone zone = usual_zone(section);
    if (!has("Time") && !is_weekly) {
        return std::nullopt;
    }
    const auto moment = [&](const std::string& own, const std::string& usual) {
        const auto key = [&](const char* suffix) {
            return &section.require((section.find(own + suffix) != nullptr ? own : usual) + suffix);
        };
        return read_moment(*key("Time"), is_weekly ? key("Day") : nullptr, zone);
    };
    const Moment start = moment(from, "Start");
    const Moment end = moment(to, "End");
    Schedule schedule{start.time, end.time, is_weekly, start.zone, end.zone};
    if (const Node* weekdays = section.find("Weekdays");
        weekdays != nullptr && !weekdays->text.empty()) {
        schedule.days_off = read_days_off(*weekdays, is_weekly);
    }
    return schedule;
}

}  // namespace jxtp
