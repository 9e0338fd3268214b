#include "server/feeds/ticks/times.hpp"

#include <algorithm>

#include "matching/values/calendar.hpp"
#include "matching/values/decimal.hpp"
#include "matching/values/text.hpp"
#include "server/feeds/ticks/cells.hpp"
#include "server/system/time_zone.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;
using Text = std::string_view;
using Form = WrittenTime::Form;

constexpr std::array<Text, 12> month_names{"january",   "february", "march",    "april",
                                           "may",       "june",     "july",     "august",
                                           "september", "october",  "november", "december"};

bool is_letter(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

Text take_while(Text& text, const auto& belongs) {
    const Text taken(text.begin(), std::ranges::find_if_not(text, belongs));
    text.remove_prefix(taken.size());
    return taken;
}

Text take_digits(Text& text) {
    return take_while(text, [](char letter) { return is_digit(letter); });
}

bool take_one_of(Text& text, Text letters) {
    const bool is_there = !text.empty() && std::ranges::find(letters, text[0]) != letters.end();
    text.remove_prefix(is_there ? 1 : 0);
    return is_there;
}

// Of up to 18 digits.
std::int64_t value_of(Text digits) {
    std::int64_t value = 0;
    for (const char digit : digits.substr(0, 18)) {
        value = (value * 10) + (digit - '0');
    }
    return value;
}

// So many billionths.
std::int64_t fraction_of(Text digits) {
    digits = digits.substr(0, 9);
    return value_of(digits) *
           static_cast<std::int64_t>(power_of_ten(9 - static_cast<int>(digits.size())));
}

std::optional<sys_days> date_of(Text year_text, Text month_text, Text day_text) {
    std::int64_t month_number = value_of(month_text);
    if (!month_text.empty() && is_letter(month_text[0])) {
        const auto* name = std::ranges::find_if(month_names, [&](Text each) {
            return month_text.size() >= 3 &&
                   equal_ignoring_case(each.substr(0, month_text.size()), month_text);
        });
        month_number = name - month_names.begin() + 1;
    } else if (month_text.size() > 2) {
        return std::nullopt;
    }
    std::int64_t year_number = value_of(year_text);
    if (year_text.size() == 2) {
        year_number += year_number < 70 ? 2000 : 1900;
    }
    if (day_text.empty() || day_text.size() > 2 || !is_digit(day_text[0]) || year_text.empty() ||
        !is_digit(year_text[0]) || year_number < 1800 || year_number > 2199) {
        return std::nullopt;
    }
    const year_month_day date = year(static_cast<int>(year_number)) /
                                static_cast<int>(month_number) /
                                static_cast<int>(value_of(day_text));
    return date.ok() ? std::optional(sys_days(date)) : std::nullopt;
}

std::optional<sys_days> compact_date(Text digits) {
    return date_of(digits.substr(0, 4), digits.substr(4, 2), digits.substr(6, 2));
}

std::optional<sys_days> take_date(Text& text, DateOrder order) {
    std::array<Text, 3> parts;
    for (Text& part : parts) {
        while (&part != parts.data() && take_one_of(text, "-/., ")) {
        }
        part =
            !text.empty() && is_letter(text[0]) ? take_while(text, is_letter) : take_digits(text);
        if (part.empty()) {
            return std::nullopt;
        }
        if (part.size() == 8 && &part == parts.data() && is_digit(part[0])) {
            return compact_date(part);
        }
    }
    if (is_letter(parts[0][0])) {
        order = DateOrder::month_first;
    } else if (parts[0].size() == 4) {
        order = DateOrder::year_first;
    } else if (is_letter(parts[1][0]) && order == DateOrder::month_first) {
        order = DateOrder::day_first;
    }
    switch (order) {
        case DateOrder::day_first: return date_of(parts[2], parts[1], parts[0]);
        case DateOrder::month_first: return date_of(parts[2], parts[0], parts[1]);
        default: return date_of(parts[0], parts[1], parts[2]);
    }
}

struct ClockDigits {
    Text hour;
    Text minute{};
    Text second{};
    Text fraction{};
};

// HHMM, HHMMSS or HHMMSSmmm, the last two perhaps without their leading zero.
std::optional<ClockDigits> compact_clock(Text digits) {
    const std::size_t size = digits.size();
    if (digits == "0" || size == 4) {
        return ClockDigits{digits.substr(0, 2), digits.substr(std::min<std::size_t>(size, 2))};
    }
    if (size != 5 && size != 6 && size != 8 && size != 9) {
        return std::nullopt;
    }
    const std::size_t hour = size % 3 == 0 ? 2 : 1;
    return ClockDigits{digits.substr(0, hour), digits.substr(hour, 2), digits.substr(hour + 2, 2),
                       digits.substr(hour + 4)};
}

// Returns the hours that it adds.
std::optional<int> take_half_of_day(Text& text) {
    Text rest = text;
    while (take_one_of(rest, " -")) {
    }
    const bool is_afternoon = take_one_of(rest, "pP");
    if (!is_afternoon && !take_one_of(rest, "aA")) {
        return std::nullopt;
    }
    take_one_of(rest, ".");
    // "America/Chicago" begins in the same way.
    if (!take_one_of(rest, "mM") || (!rest.empty() && is_letter(rest[0]))) {
        return std::nullopt;
    }
    take_one_of(rest, ".");
    text = rest;
    return is_afternoon ? 12 : 0;
}

std::optional<ClockDigits> take_clock_digits(Text& text) {
    std::optional<ClockDigits> clock = ClockDigits{take_digits(text)};
    if (Text rest = text;
        !clock->hour.empty() && clock->hour.size() <= 2 && take_half_of_day(rest)) {
        return clock;
    }
    const Text mark = clock->hour.size() <= 2 && text.starts_with('.') ? "." : ":";
    if (take_one_of(text, mark)) {
        clock->minute = take_digits(text);
        const bool has_seconds = take_one_of(text, mark);
        clock->second = has_seconds ? take_digits(text) : Text();
        if (clock->hour.empty() || (mark == "." && !has_seconds) || clock->minute.size() != 2 ||
            clock->second.size() != (has_seconds ? 2 : 0)) {
            return std::nullopt;
        }
    } else {
        clock = compact_clock(clock->hour);
    }
    if (clock && !clock->second.empty() && clock->fraction.empty() && text.size() > 1 &&
        is_digit(text[1]) && take_one_of(text, ".,: ")) {
        clock->fraction = take_digits(text);
    }
    return clock;
}

std::optional<nanoseconds> time_of_day(const ClockDigits& clock, std::int64_t hour) {
    const std::int64_t minute = value_of(clock.minute);
    const std::int64_t second = value_of(clock.second);
    if (hour > 23 || minute > 59 || second > 60) {
        return std::nullopt;
    }
    return hours(hour) + minutes(minute) + seconds(second) +
           nanoseconds(fraction_of(clock.fraction));
}

// Newer systems lack the names under US/. CST, IST and BST each stand for several zones.
constexpr std::array<std::pair<Text, Text>, 22> zone_aliases{{
    {"US/Eastern", "America/New_York"},
    {"US/Central", "America/Chicago"},
    {"US/Mountain", "America/Denver"},
    {"US/Pacific", "America/Los_Angeles"},
    {"ET", "America/New_York"},
    {"CT", "America/Chicago"},
    {"EST", "-5"},
    {"EDT", "-4"},
    {"CDT", "-5"},
    {"MST", "-7"},
    {"MDT", "-6"},
    {"PST", "-8"},
    {"PDT", "-7"},
    {"CEST", "+2"},
    {"EEST", "+3"},
    {"MSK", "+3"},
    {"JST", "+9"},
    {"KST", "+9"},
    {"HKT", "+8"},
    {"SGT", "+8"},
    {"AEST", "+10"},
    {"AEDT", "+11"},
}};

// The rows of a file mostly name one zone, so the last is kept.
[[gnu::noinline]] std::optional<Timestamp> in_named_zone(Timestamp local, Text name,
                                                         Timestamp previous) {
    // Java and Go write an offset, and then the zone's name.
    if (const std::size_t end = name.find_first_of(" ["); end != Text::npos) {
        const std::optional<minutes> offset = parse_utc_offset(name.substr(0, end));
        const Text rest = name.substr(end + 1);
        return offset && !rest.empty() && is_letter(rest[0]) ? std::optional(local - *offset)
                                                             : std::nullopt;
    }
    thread_local std::string last_name;
    thread_local std::optional<TimeZone> zone;
    if (name != last_name) {
        const auto* alias = std::ranges::find(zone_aliases, name, &std::pair<Text, Text>::first);
        const bool may_be_zone = name[0] >= 'A' && name[0] <= 'Z';
        zone = may_be_zone ? TimeZone::named(alias != zone_aliases.end() ? alias->second : name)
                           : std::nullopt;
        last_name = name;
    }
    return zone ? std::optional(zone->to_utc(local, previous)) : std::nullopt;
}

// What follows a date.
std::optional<WrittenTime> with_clock(sys_days date, Text text,
                                      Timestamp previous = Timestamp::min()) {
    if (text.empty()) {
        return WrittenTime{date, Form::date};
    }
    while (take_one_of(text, "TtD ,_-")) {
    }
    const std::optional<ClockDigits> clock = take_clock_digits(text);
    if (!clock) {
        return std::nullopt;
    }
    std::int64_t hour = value_of(clock->hour);
    if (const std::optional<int> half = hour <= 12 ? take_half_of_day(text) : std::nullopt) {
        hour = (hour % 12) + *half;
    }
    text = text.empty() ? text : trimmed(text);
    const std::optional<nanoseconds> time = time_of_day(*clock, hour);
    if (!time) {
        return std::nullopt;
    }
    if (const std::optional<minutes> offset = text.empty() ? minutes{} : parse_utc_offset(text)) {
        return WrittenTime{date + *time - *offset, text.empty() ? Form::local : Form::zoned};
    }
    const std::optional<Timestamp> utc = in_named_zone(date + *time, text, previous);
    return utc ? std::optional(WrittenTime{*utc, Form::zoned}) : std::nullopt;
}

// The number of digits tells the unit, for any time from 1973 to 2199.
std::optional<WrittenTime> from_number(Text digits, Text fraction) {
    const std::size_t size = digits.size();
    if (size == 5 && digits >= "20000" && digits < "80000") {
        constexpr sys_days day_zero = year(1899) / 12 / 30;
        // A double holds such a time to a fraction of a millisecond.
        const auto time = round<milliseconds>(nanoseconds(fraction_of(fraction) * 86'400));
        return WrittenTime{day_zero + days(value_of(digits)) + time, Form::serial};
    }
    const bool may_be_date = fraction.empty() && (digits[0] == '2' || digits.starts_with("19"));
    if (may_be_date && (size == 12 || size == 14 || size == 17)) {
        const std::optional<sys_days> date = compact_date(digits);
        return date ? with_clock(*date, digits.substr(8)) : std::nullopt;
    }
    if (size < 9 || size > 19 || size == 11 || size == 14 || size == 17) {
        return std::nullopt;
    }
    const std::size_t decimals = (size - 9) / 3 * 3;
    const seconds whole(value_of(digits.substr(0, size - decimals)));
    if (whole >= floor<seconds>(end_of_time).time_since_epoch()) {
        return std::nullopt;
    }
    const nanoseconds part(fraction_of(digits.substr(size - decimals)) +
                           (fraction_of(fraction) /
                            static_cast<std::int64_t>(power_of_ten(static_cast<int>(decimals)))));
    return WrittenTime{Timestamp(whole + part), Form::epoch};
}

// A spreadsheet may have put thousands separators into a count.
std::optional<WrittenTime> from_grouped_number(Text text) {
    for (const char mark : {'.', ','}) {
        if (const std::optional<Decimal> count = read_number(text, mark);
            count && count->mantissa > 0 && text.find_first_of("eE") == Text::npos &&
            count->scale == 0) {
            return from_number(count->to_string(), "");
        }
    }
    return std::nullopt;
}

// Inlined whole, its sets of letters become plain comparisons.
[[gnu::flatten]] std::optional<WrittenTime> read_plain_time(std::string_view text, DateOrder order,
                                                            Timestamp previous) {
    Text rest = text;
    const Text digits = take_digits(rest);
    const Text fraction = take_one_of(rest, ".,") ? take_digits(rest) : Text();
    if (rest.empty() && !digits.empty() && digits.size() != 8) {
        return from_number(digits, fraction);
    }
    if (digits.size() == 5 && text[5] == ' ') {  // a spreadsheet's day, and a clock beside it
        const std::optional<WrittenTime> day = from_number(digits, "");
        return day ? with_clock(floor<days>(day->time), rest, previous) : std::nullopt;
    }
    std::optional<sys_days> date = take_date(rest = text, order);
    if (!date && digits.empty()) {  // perhaps after the day of the week
        take_while(rest = text, is_letter);
        while (take_one_of(rest, ", ")) {
        }
        date = take_date(rest, order);
    }
    if (date) {
        return with_clock(*date, rest, previous);
    }
    return text.size() > 12 && digits.size() <= 3 ? from_grouped_number(text) : std::nullopt;
}

}  // namespace

std::optional<WrittenTime> read_time(std::string_view text, DateOrder order, Timestamp previous) {
    const std::optional<WrittenTime> time = read_plain_time(text, order, previous);
    if (time || std::ranges::none_of(text, [](char byte) { return (byte & 0x80) != 0; })) {
        return time;
    }
    // Web pages and newer locales put spaces that do not break between a time's parts.
    std::string plain(text);
    for (const Text space : {"\xC2\xA0", "\xE2\x80\xAF"}) {
        for (std::size_t at = 0; (at = plain.find(space, at)) != Text::npos;) {
            plain.replace(at, space.size(), 1, ' ');
        }
    }
    return read_plain_time(plain, order, previous);
}

}  // namespace jxtp
