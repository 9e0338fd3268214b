#include "server/feeds/ticks/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

std::string_view separator_name(char separator) {
    switch (separator) {
        case ',': return "commas";
        case ';': return "semicolons";
        case '\t': return "tabs";
        case '|': return "bars";
        default: return "spaces";
    }
}

std::string syntax_of(const TickFile& file) {
    return fmt::format(
        "{}, decimal {}{}",
        file.json ? "JSON Lines" : fmt::format("{} between cells", separator_name(file.separator)),
        file.decimal_mark == '.' ? "points" : "commas",
        file.implied_decimals > 0
            ? fmt::format(", prices with {} implied decimals", file.implied_decimals)
            : "");
}

std::string length_of(std::chrono::nanoseconds time) {
    using namespace std::chrono;
    constexpr std::array<std::pair<nanoseconds, std::string_view>, 4> units{
        {{days(1), "d"}, {hours(1), "h"}, {minutes(1), "min"}, {seconds(1), "s"}}};
    for (const auto& [unit, name] : units) {
        if (time % unit == nanoseconds{}) {
            return fmt::format("{} {}", time / unit, name);
        }
    }
    return Decimal{time.count(), 9}.to_string() + " s";
}

std::string kind_of(const TickFile& file) {
    if (file.columns.has_quotes()) {
        return "quotes";
    }
    return file.columns.has_bars()
               ? fmt::format("bars of {}, four ticks each", length_of(file.bar_length))
               : "trades, each price as both bid and ask";
}

std::string zone_of(const TickFile& file) {
    if (file.has_zones) {
        return "each with its zone, or counted from 1970";
    }
    const std::string zone = printable(file.options.zone.name());
    const Cells header(file.header.begin(), file.header.end());
    const std::string name = lower_case(file.columns.cell(header, Role::time));
    const bool hints = zone == "UTC" && name.ends_with("t)") && !name.ends_with("(gmt)");
    return "read in " + zone + (hints ? ", though the header names a zone; set time_zone" : "");
}

}  // namespace

bool ColumnRoles::uses(std::size_t place) const {
    return std::ranges::find(places_, place + 1) != places_.end();
}

std::string_view ColumnRoles::time_text(const Cells& cells, std::string& scratch) const {
    if (!has(Role::date) || !has(Role::time)) {
        return cell(cells, has(Role::date) ? Role::date : Role::time);
    }
    const std::string_view date = cell(cells, Role::date);
    const std::string_view clock = cell(cells, Role::time);
    // A spreadsheet may have added midnight to the date.
    const std::size_t colon = date.find(':');
    scratch =
        colon == std::string_view::npos ? date : date.substr(0, date.find_last_of(" T", colon));
    scratch += ' ';
    if (!clock.empty() && clock.size() < clock_digits_ && std::ranges::all_of(clock, is_digit)) {
        scratch.append(clock_digits_ - clock.size(), '0');
    }
    return scratch += clock;
}

bool ColumnRoles::has_bars(Role open) const {
    return std::ranges::count(std::span(places_).subspan(index_of(open), 4), 0) == 0;
}

std::size_t ColumnRoles::width() const {
    return std::ranges::max(places_);
}

std::string describe_text(const TickFile& file) {
    return fmt::format("{}, {}, rows from line {}", file.encoding, syntax_of(file),
                       file.first_line);
}

std::string describe_times(const TickFile& file) {
    constexpr std::array<std::string_view, 3> orders{"day first, ", "month first, ",
                                                     "year first, "};
    return fmt::format("{}{}", file.needs_date_order ? orders.at(index_of(file.date_order)) : "",
                       zone_of(file));
}

std::string describe(const TickFile& file) {
    std::vector<std::string> columns;
    for (std::size_t index = 0; index < role_names.size(); ++index) {
        const auto role = static_cast<Role>(index);
        if (file.columns.has(role)) {
            const std::size_t place = file.columns.place(role);
            columns.push_back(
                fmt::format("{} = {}{}", role_names.at(index), place + 1,
                            place < file.header.size() ? " " + in_quotes(file.header[place]) : ""));
        }
    }
    return fmt::format(
        "layout   {}, {} first\n"
        "text     {}\n"
        "columns  {}\n"
        "times    {}\n",
        kind_of(file), file.newest_first ? "newest" : "oldest", describe_text(file),
        fmt::join(columns, ", "), describe_times(file));
}

}  // namespace jxtp
