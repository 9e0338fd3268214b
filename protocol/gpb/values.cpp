#include "protocol/gpb/values.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/decimal.hpp"
#include "matching/values/text.hpp"
#include "protocol/fix/times.hpp"

namespace jxtp::gpb {
namespace {

using namespace std::chrono;
using Text = std::string_view;

constexpr int max_exponent = 38;
constexpr int max_time_decimals = 12;
constexpr sys_days first_day = year(1) / 1 / 1;
constexpr sys_days last_day = year(9999) / 12 / 31;

// Every digit stays, so that 1.50 comes back as it went.
std::optional<Number> read_decimal(Text text) {
    std::string digits(text);
    const std::size_t point = std::min(digits.find('.'), digits.size());
    digits.erase(point, 1);
    const std::optional<std::int64_t> value = parse_integer(digits);
    return value ? std::optional(Number{*value, -static_cast<int>(digits.size() - point)})
                 : std::nullopt;
}

std::optional<Number> read_time(Text text, Kind kind) {
    const Text whole = text.substr(0, text.find('.'));
    std::optional<milliseconds> time = parse_time_of_day(whole);
    if (kind == Kind::timestamp) {
        const std::optional<Expiration> stamp = fix::parse_timestamp(whole);
        time = stamp ? std::optional(stamp->time_since_epoch()) : std::nullopt;
    }
    return time ? read_decimal(std::to_string(floor<seconds>(*time).count()) +
                               std::string(text.substr(whole.size())))
                : std::nullopt;
}

std::string write_decimal(Number number) {
    std::string digits = fmt::format("{}", magnitude(number.value));
    if (number.exponent >= 0) {
        digits.append(number.value == 0 ? 0 : static_cast<std::size_t>(number.exponent), '0');
    } else {
        const auto decimals = static_cast<std::size_t>(-number.exponent);
        digits.insert(0, std::max(decimals + 1, digits.size()) - digits.size(), '0');
        digits.insert(digits.size() - decimals, 1, '.');
    }
    return (number.value < 0 ? "-" : "") + digits;
}

std::optional<std::string> write_time(Number number, Kind kind) {
    if (number.value < 0 || number.exponent > 0 || number.exponent < -max_time_decimals) {
        return std::nullopt;
    }
    const seconds whole(static_cast<std::int64_t>(number.value / power_of_ten(-number.exponent)));
    if (whole >= (kind == Kind::timestamp ? last_day.time_since_epoch() : days(0)) + days(1)) {
        return std::nullopt;
    }
    std::string text;
    fix::append_timestamp(text, Expiration(whole), 0);
    const std::string decimal = write_decimal(number);
    text += decimal.substr(std::min(decimal.find('.'), decimal.size()));
    return kind == Kind::timestamp ? text : text.substr(text.find('-') + 1);
}

std::optional<Number> read_number(Text text, Kind kind) {
    switch (kind) {
        case Kind::flag: return Number{text == "Y" ? 1 : 0};
        case Kind::timestamp:
        case Kind::time_of_day: return read_time(text, kind);
        case Kind::date: {
            const std::optional<sys_days> date = fix::parse_date(text);
            return date ? std::optional(Number{date->time_since_epoch().count()}) : std::nullopt;
        }
        default: return read_decimal(text);
    }
}

}  // namespace

std::optional<Number> number_of(std::string_view text, Kind kind) {
    const std::optional<Number> number = read_number(text, kind);
    if (!number) {
        return std::nullopt;
    }
    const std::int64_t value = number->value;
    const bool fits = (has_exponent(kind) || number->exponent == 0) &&
                      (kind != Kind::count || (value >= 0 && value <= UINT32_MAX)) &&
                      (kind != Kind::integer || (value >= INT32_MIN && value <= INT32_MAX));
    return fits && text_of(*number, kind) == text ? number : std::nullopt;
}

std::optional<std::string> text_of(Number number, Kind kind) {
    switch (kind) {
        case Kind::flag: return number.value != 0 ? "Y" : "N";
        case Kind::numeric: return std::to_string(static_cast<std::uint64_t>(number.value));
        case Kind::timestamp:
        case Kind::time_of_day: return write_time(number, kind);
        case Kind::date: {
            const sys_days date{days(number.value)};
            if (date < first_day || date > last_day) {
                return std::nullopt;
            }
            std::string text;
            ReverseText digits;
            text += fix::put_date(digits, date).view();
            return text;
        }
        default:
            return number.exponent >= -max_exponent && number.exponent <= max_exponent
                       ? std::optional(write_decimal(number))
                       : std::nullopt;
    }
}

}  // namespace jxtp::gpb
