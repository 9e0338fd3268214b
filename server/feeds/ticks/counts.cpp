// Tells numbers that pass for dates, but count from midnight or from another beginning.
#include <fmt/core.h>

#include <cmath>

#include "matching/values/text.hpp"
#include "server/feeds/ticks/columns.hpp"
#include "server/feeds/ticks/study.hpp"
#include "server/system/file_source.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;
using Text = std::string_view;
using Form = WrittenTime::Form;

constexpr Text rewrite = "write the times with their dates, as in 2024-03-01T09:30:00.250";

Text whole_part(Text number) {
    return number.substr(0, number.find_first_of(".,"));
}

int decimals_of(Text number) {
    const Text fraction = number.substr(whole_part(number).size());
    return static_cast<int>(
        fraction.find_last_not_of('0') == Text::npos ? 0 : fraction.find_last_not_of('0'));
}

bool is_clock(Text digits) {
    return digits.size() >= 6 && digits.substr(0, 2) < "24" && digits[2] < '6' && digits[4] < '6';
}

bool is_named_count(Text name) {
    return has_word(name, {"midnight", "sfm"}) ||
           (has_word(name, {"sec", "secs", "second", "seconds", "ms", "millis", "milliseconds"}) &&
            !has_word(name, {"date", "expiry", "latency", "delay"}));
}

// The column that is taken for the time.
class Counts {
public:
    Counts(const TickTable& table, std::size_t place) : rows_(table.rows()), place_(place) {}

    [[nodiscard]] bool have_fractions() const { return most_decimals() > 0; }

    // Seconds come with up to 3, 6, 7 or 9 decimals. A fraction of a day goes on for longer, or is
    // a round time as nearly as its decimals allow.
    [[nodiscard]] bool have_fractions_of_days() const {
        const double error = 86'400 / std::pow(10.0, most_decimals());
        const auto are_multiples_of = [&](double unit) {
            return unit > 4 * error && std::ranges::all_of(rows_, [&](const Cells& row) {
                       const double time = std::fmod(value_at(row, place_), 1) * 86'400;
                       return std::abs(std::remainder(time, unit)) <= 0.51 * error;
                   });
        };
        return are_multiples_of(60) || are_multiples_of(1) || are_multiples_of(0.001) ||
               mostly(rows_, [&](const Cells& row) {
                   const int decimals = decimals_of(cell_at(row, place_));
                   return decimals >= 10 ||
                          (decimals == most_decimals() && (decimals == 5 || decimals == 8));
               });
    }

    // Too many for chance, and none on a weekend.
    [[nodiscard]] bool are_working_days() const {
        const auto [first, last] =
            std::ranges::minmax({value_at(rows_.front(), place_), value_at(rows_.back(), place_)});
        return rows_.size() >= 10 && last - first >= 11 &&
               std::ranges::all_of(rows_, [&](const Cells& row) {
                   const double day = value_at(row, place_);
                   return day == 0 || std::fmod(day, 7) >= 2;  // day 0 was a Saturday
               });
    }

    // HHMMSS and a fraction reads as a count that ends in the 1970s.
    [[nodiscard]] bool are_clocks() const {
        return !are_whole(hours(1)) && nearly_always(rows_, [&](const Cells& row) {
            const Text digits = digits_in(row);
            return digits.size() % 3 == 0 && is_clock(digits);
        });
    }

    // Nobody recorded nanoseconds before 2001, and Windows counts have that length today.
    [[nodiscard]] bool are_from_windows() const {
        return !are_whole(seconds(1)) &&
               mostly(rows_, [&](const Cells& row) { return digits_in(row).size() == 18; });
    }

    // Under a date of their own, counts from midnight soon pass what HHMMSS can be.
    [[nodiscard]] bool overflow_a_clock() const {
        return 10 * std::ranges::count_if(rows_,
                                          [&](const Cells& row) {
                                              const Text whole = digits_in(row);
                                              const std::string digits = fmt::format(
                                                  "{}{}", whole.size() % 3 == 2 ? "0" : "", whole);
                                              return digits.size() >= 6 && !is_clock(digits);
                                          }) >
               std::ssize(rows_);
    }

    [[nodiscard]] bool are_numbers() const {
        return mostly(rows_, [&](const Cells& row) { return value_at(row, place_) > 0; });
    }

    [[nodiscard]] Text example() const { return cell_at(rows_.front(), place_); }

private:
    // Of the whole part, if that has nothing else.
    [[nodiscard]] Text digits_in(const Cells& row) const {
        const Text whole = whole_part(cell_at(row, place_));
        return std::ranges::all_of(whole, is_digit) ? whole : Text();
    }

    [[nodiscard]] int most_decimals() const {
        if (!most_decimals_) {
            int most = 0;
            for (const Cells& row : rows_) {
                most = std::max(most,
                                value_at(row, place_) > 0 ? decimals_of(cell_at(row, place_)) : 0);
            }
            most_decimals_ = most;
        }
        return *most_decimals_;
    }

    [[nodiscard]] bool are_whole(nanoseconds unit) const {
        return nearly_always(rows_, [&](const Cells& row) {
            const std::optional<WrittenTime> time = read_any_time(cell_at(row, place_));
            return time && time->time.time_since_epoch() % unit == nanoseconds{};
        });
    }

    Rows rows_;
    std::size_t place_;
    mutable std::optional<int> most_decimals_;
};

bool are_days(const Counts& counts, Text name, const TickFile& file) {
    if (is_named_count(name)) {
        return false;
    }
    if (lower_case(name).find("date") != Text::npos || key_of(name) == "day") {
        return true;
    }
    return counts.have_fractions() ? counts.have_fractions_of_days()
                                   : file.options.columns || counts.are_working_days();
}

std::string from_midnight(const Counts& counts) {
    return fmt::format("the time {} seems to count from midnight, which cannot be read; {}",
                       in_quotes(counts.example()), rewrite);
}

// Without it, all of a day's ticks would fall on midnight.
std::optional<std::string> find_unread_clock(const TickTable& table, const ColumnRoles& roles) {
    const auto is_one_day = [&](const Cells& a, const Cells& b) {
        return roles.cell(a, Role::time) == roles.cell(b, Role::time) &&
               roles.cell(a, Role::symbol) == roles.cell(b, Role::symbol);
    };
    if (std::ranges::adjacent_find(table.rows(), is_one_day) == table.rows().end()) {
        return std::nullopt;
    }
    for (std::size_t place = 0; place < table.header().size(); ++place) {
        const Text name = table.header()[place];
        const Counts counts(table, place);
        if (!roles.uses(place) && counts.are_numbers() &&
            (is_named_count(name) || place == table.column({"timestamp", "ts", "timem"}))) {
            return from_midnight(counts);
        }
    }
    return std::nullopt;
}

std::optional<std::string> find_doubt(const TickTable& table, const TickFile& file) {
    const ColumnRoles& roles = file.columns;
    const Counts counts(table, roles.place(Role::time));
    const Text name = roles.cell(table.header(), Role::time);
    const auto has_form = [&](Form form) {
        return mostly(table.rows(), [&](const Cells& row) {
            const std::optional<WrittenTime> time = read_any_time(roles.cell(row, Role::time));
            return time && time->form == form;
        });
    };
    if (roles.has(Role::date)) {
        return counts.are_numbers() && (is_named_count(name) || counts.overflow_a_clock())
                   ? std::optional(from_midnight(counts))
                   : std::nullopt;
    }
    if (has_form(Form::serial) && !are_days(counts, name, file)) {
        return fmt::format(
            "the time {} could count seconds after midnight or a spreadsheet's days; for seconds, "
            "{}, and for days, set columns and name that one date",
            in_quotes(counts.example()), rewrite);
    }
    if (has_form(Form::epoch) && counts.are_from_windows()) {
        return fmt::format("the time {} seems to be a count of .NET or Windows, not from 1970; {}",
                           in_quotes(counts.example()), rewrite);
    }
    if (has_form(Form::epoch) && counts.are_clocks()) {
        return fmt::format("the time {} seems to be a time of day, and no column holds a date; {}",
                           in_quotes(counts.example()), rewrite);
    }
    return has_form(Form::date) && !file.options.columns ? find_unread_clock(table, roles)
                                                         : std::nullopt;
}

}  // namespace

void refuse_doubtful_counts(const TickTable& table, const TickFile& file) {
    if (const auto doubt = file.columns.has(Role::time) ? find_doubt(table, file) : std::nullopt) {
        throw FileError(file.path, *doubt);
    }
}

}  // namespace jxtp
