#include "protocol/fix/times.hpp"

#include <algorithm>
#include <array>

#include "matching/values/text.hpp"

namespace jxtp::fix {
namespace {

using namespace std::chrono;

}  // namespace

std::optional<sys_days> parse_date(std::string_view text) {
    const int digits = text.size() == 8 ? value_of_digits(text) : -1;
    const year_month_day date = year(digits / 10'000) / (digits / 100 % 100) / (digits % 100);
    return digits >= 0 && date.ok() ? std::optional(sys_days(date)) : std::nullopt;
}

std::optional<Expiration> parse_timestamp(std::string_view text) {
    if (text.size() < 9 || text[8] != '-') {
        return std::nullopt;
    }
    const std::optional<sys_days> date = parse_date(text.substr(0, 8));
    const std::optional<milliseconds> time = parse_time_of_day(text.substr(9));
    return date && time ? std::optional(*date + *time) : std::nullopt;
}

ReverseText& put_date(ReverseText& out, Expiration time) {
    const year_month_day date(floor<days>(time));
    const auto year = static_cast<unsigned>(static_cast<int>(date.year()));
    out.pair(static_cast<unsigned>(date.day())).pair(static_cast<unsigned>(date.month()));
    return out.pair(year).pair(year / 100);
}

ReverseText& put_timestamp(ReverseText& out, Expiration time, int decimals) {
    const auto ms = static_cast<std::uint64_t>((time - floor<days>(time)).count());
    for (int place = decimals; place > 3; --place) {
        out.letter('0');
    }
    const std::array<std::uint64_t, 3> digits{ms / 100 % 10, ms / 10 % 10, ms % 10};
    for (auto place = static_cast<std::size_t>(std::min(decimals, 3)); place > 0; --place) {
        out.letter(static_cast<char>('0' + digits.at(place - 1)));
    }
    if (decimals > 0) {
        out.letter('.');
    }
    out.pair(ms / 1000 % 60).letter(':').pair(ms / 60'000 % 60);
    return put_date(out.letter(':').pair(ms / 3'600'000).letter('-'), time);
}

void append_timestamp(std::string& out, Expiration time, int decimals) {
    ReverseText text;
    out += put_timestamp(text, time, decimals).view();
}

}  // namespace jxtp::fix
