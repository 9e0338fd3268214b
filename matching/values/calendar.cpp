#include "matching/values/calendar.hpp"

#include <algorithm>
#include <array>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;

// Reads on after a mistake, so that the caller need look only once.
class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text) {}

    [[nodiscard]] bool is_done() const { return rest_.empty(); }
    [[nodiscard]] bool is_sound() const { return is_sound_; }
    [[nodiscard]] bool at_digit() const { return !is_done() && is_digit(rest_[0]); }

    bool skip(std::string_view any_of) {
        const bool is_there = !is_done() && any_of.find(rest_[0]) != std::string_view::npos;
        rest_.remove_prefix(is_there ? 1 : 0);
        return is_there;
    }

    void require(std::string_view any_of) { is_sound_ = skip(any_of) && is_sound_; }

    int number(int digits, int max) {
        int value = 0;
        for (; digits > 0 && at_digit(); --digits) {
            value = (value * 10) + (rest_[0] - '0');
            rest_.remove_prefix(1);
        }
        is_sound_ = is_sound_ && digits == 0 && value <= max;
        return value;
    }

private:
    std::string_view rest_;
    bool is_sound_ = true;
};

nanoseconds read_time_of_day(Scanner& scanner) {
    nanoseconds time = hours(scanner.number(2, 23));
    scanner.require(":");
    time += minutes(scanner.number(2, 59));
    if (scanner.skip(":")) {
        time += seconds(scanner.number(2, 59));
        if (scanner.skip(".,")) {
            nanoseconds place = milliseconds(100);
            do {
                time += place * scanner.number(1, 9);
                place /= 10;
            } while (scanner.at_digit());
        }
    }
    return time;
}

minutes read_zone(Scanner& scanner) {
    if (scanner.is_done() || scanner.skip("Zz")) {
        return {};
    }
    const bool is_west = scanner.skip("-");
    if (!is_west) {
        scanner.require("+");
    }
    minutes offset = hours(scanner.number(2, 23));
    if (scanner.skip(":") || !scanner.is_done()) {
        offset += minutes(scanner.number(2, 59));
    }
    return is_west ? -offset : offset;
}

}  // namespace

std::optional<Timestamp> parse_iso8601(std::string_view text) {
    Scanner scanner(text);
    const int year_number = scanner.number(4, 2200);
    scanner.require("-");
    const int month_number = scanner.number(2, 12);
    scanner.require("-");
    const year_month_day date = year(year_number) / month_number / scanner.number(2, 31);
    if (!scanner.is_sound() || !date.ok() || year_number < 1969) {
        return std::nullopt;
    }
    Timestamp time = sys_days(date);
    if (scanner.skip("Tt ")) {
        time += read_time_of_day(scanner);
        time -= read_zone(scanner);
    }
    const bool is_valid =
        scanner.is_sound() && scanner.is_done() && time >= Timestamp{} && time <= end_of_time;
    return is_valid ? std::optional(time) : std::nullopt;
}

void append_iso8601(std::string& out, Timestamp time, Precision precision) {
    const sys_days midnight = floor<days>(time);
    const year_month_day date(midnight);
    const hh_mm_ss clock(time - midnight);
    std::array<char, 32> text{};
    char* end = text.data();
    const auto put = [&](std::int64_t value, int digits, char mark) {
        for (int place = digits - 1; place >= 0; --place, value /= 10) {
            end[place] = static_cast<char>('0' + (value % 10));
        }
        end += digits;
        *end++ = mark;
    };
    put(static_cast<int>(date.year()), 4, '-');
    put(static_cast<unsigned>(date.month()), 2, '-');
    put(static_cast<unsigned>(date.day()), 2, 'T');
    put(clock.hours().count(), 2, ':');
    put(clock.minutes().count(), 2, ':');
    put(clock.seconds().count(), 2, '.');
    std::int64_t fraction = clock.subseconds().count();
    int decimals = 9;
    for (; decimals > 3 && (precision == Precision::milliseconds || fraction % 1000 == 0);
         decimals -= 3) {
        fraction /= 1000;
    }
    put(fraction, decimals, 'Z');
    out.append(text.data(), end);
}

std::string iso8601(Timestamp time) {
    std::string text;
    append_iso8601(text, time, Precision::milliseconds);
    return text;
}

std::optional<milliseconds> parse_time_of_day(std::string_view text) {
    if (text.size() < 8 || text[2] != ':' || text[5] != ':') {
        return std::nullopt;
    }
    const int hour = value_of_digits(text.substr(0, 2));
    const int minute = value_of_digits(text.substr(3, 2));
    const int second = value_of_digits(text.substr(6, 2));
    const std::string_view fraction = text.substr(std::min<std::size_t>(text.size(), 9));
    const bool is_whole = text.size() == 8;
    if (std::min({hour, minute, second}) < 0 || hour > 23 || minute > 59 || second > 60 ||
        (!is_whole && (text[8] != '.' || fraction.empty() || fraction.size() > 12 ||
                       fraction.find_first_not_of("0123456789") != std::string_view::npos))) {
        return std::nullopt;
    }
    constexpr std::array<int, 4> scale{0, 100, 10, 1};
    const std::string_view thousandths = fraction.substr(0, 3);
    return hours(hour) + minutes(minute) + seconds(second) +
           milliseconds(value_of_digits(thousandths) * scale.at(thousandths.size()));
}

}  // namespace jxtp
