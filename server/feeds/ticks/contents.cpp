// Roles by what a column holds.
#include <algorithm>

#include "matching/values/text.hpp"
#include "server/feeds/ticks/columns.hpp"

namespace jxtp {
namespace {

using namespace std::chrono;
using Text = std::string_view;
using Form = WrittenTime::Form;

bool has_part(const Cells& header, std::size_t place, std::initializer_list<Text> words) {
    const std::string name = lower_case(cell_at(header, place));
    return std::ranges::any_of(words, [&](Text word) { return name.find(word) != Text::npos; });
}

bool is_time_name(const Cells& header, std::size_t place) {
    const std::string name = lower_case(cell_at(header, place));
    return name == "t" || has_word(cell_at(header, place), {"ts", "mts"}) ||
           (has_part(header, place, {"time", "date", "unix", "epoch", "utc", "gmt", "day"}) &&
            !name.ends_with("id"));
}

bool is_named_otherwise(Text name) {
    return has_word(name, {"id",       "tid",      "tradeid",  "orderid", "seq",       "seqnum",
                           "sequence", "no",       "num",      "number",  "count",     "size",
                           "qty",      "quantity", "vol",      "volume",  "amount",    "interest",
                           "funding",  "ratio",    "notional", "depth",   "type",      "imbalance",
                           "ref",      "limit",    "mark",     "index",   "percentage"});
}

struct Candidate {
    std::size_t place;
    WrittenTime first;
    int merit = 0;
};

// A number could be an id or a price, so it counts for less than a date or a name.
std::optional<Candidate> candidate_at(std::size_t place, const Cells& header, Rows rows) {
    std::optional<WrittenTime> first;
    const bool holds_times = mostly(rows, [&](const Cells& row) {
        const std::optional<WrittenTime> time = read_any_time(cell_at(row, place));
        first = first ? first : time;
        return time.has_value();
    });
    const bool is_named = is_time_name(header, place);
    if (!holds_times || !first || (first->form == Form::serial && !is_named && place > 0)) {
        return std::nullopt;
    }
    const Text name = cell_at(header, place);
    const bool is_other_number = (is_named_otherwise(name) || has_word(name, {"price", "px"})) &&
                                 read_any_number(cell_at(rows[0], place));
    if ((!is_named && is_other_number) || has_part(header, place, {"expir", "maturity"})) {
        return std::nullopt;
    }
    const bool is_number = first->form == Form::epoch || first->form == Form::serial;
    const bool is_lesser =
        has_part(header, place, {"local_", "event", "close", "rec", "end", "exp"});
    // Ids reach the length of a count of seconds far more often than that of milliseconds.
    const bool is_fine = is_number && mostly(rows, [&](const Cells& row) {
                             return cell_at(row, place).size() >= 13;
                         });
    return Candidate{place, *first,
                     (is_named ? 32 : 0) + (is_lesser ? 0 : 16) + (is_number ? 0 : 8) +
                         (is_fine ? 4 : 0) + (first->time > sys_days(year(1995) / 1 / 1) ? 1 : 0)};
}

// Digits alone pass for a time of day only under a name that says so, or at their full length.
bool holds_clock(std::size_t place, const Cells& header, Rows rows) {
    return nearly_always(rows, [&](const Cells& row) {
        const Text cell = cell_at(row, place);
        const bool is_full = (cell.size() == 6 || cell.size() == 9) && parse_integer(cell);
        return (cell.find(':') != Text::npos || is_time_name(header, place) ||
                (is_full && header.empty())) &&
               !cell.empty() && read_any_time("2000-01-01 " + std::string(cell));
    });
}

bool holds_only_days(std::size_t place, Rows rows) {
    return std::ranges::all_of(rows, [&](const Cells& row) {
        const std::optional<WrittenTime> time = read_any_time(cell_at(row, place));
        return !time || time->time == floor<days>(time->time);
    });
}

// One that is called so counts even if it cannot be read, or all ticks would fall on midnight.
std::optional<std::size_t> find_clock(const ColumnRoles& roles, const Cells& header, Rows rows) {
    for (std::size_t place = 0; place < width_of(rows); ++place) {
        const bool is_called_so =
            key_of(cell_at(header, place)) == "time" &&
            mostly(rows, [&](const Cells& row) { return !cell_at(row, place).empty(); });
        if (!roles.uses(place) && (!header.empty() || place == roles.place(Role::time) + 1) &&
            (is_called_so || holds_clock(place, header, rows))) {
            return place;
        }
    }
    return std::nullopt;
}

// The numeric columns of a table, which its methods count from 0.
class Numbers {
public:
    Numbers(const ColumnRoles& roles, Rows rows) : rows_(rows) {
        for (std::size_t place = 0; place < width_of(rows); ++place) {
            const auto is_number = [&](const Cells& row) {
                return read_any_number(cell_at(row, place)).has_value();
            };
            if (!roles.uses(place) && mostly(rows, is_number)) {
                places_.push_back(place);
            }
        }
        if (places_.size() > 1 && places_[0] == 0 && is_serial_number()) {
            places_.erase(places_.begin());
        }
    }

    [[nodiscard]] std::size_t count() const { return places_.size(); }
    [[nodiscard]] std::size_t place(std::size_t index) const { return places_[index]; }

    [[nodiscard]] bool are_alike(std::size_t a, std::size_t b, double factor = 1.5) const {
        return std::max(a, b) < count() && mostly(
                                               rows_,
                                               [&](const Cells& row) {
                                                   const double left = value_at(row, places_[a]);
                                                   const double right = value_at(row, places_[b]);
                                                   return left > 0 && left < factor * right &&
                                                          right < factor * left;
                                               });
    }

    // Nearer than a size would be to a price by chance.
    [[nodiscard]] bool are_close(std::size_t a, std::size_t b) const {
        return are_alike(a, b, 1.03);
    }

    [[nodiscard]] bool is_at_most(std::size_t a, std::size_t b) const {
        return are_alike(a, b) && nearly_always(rows_, [&](const Cells& row) {
                   return value_at(row, places_[a]) <= value_at(row, places_[b]);
               });
    }

    [[nodiscard]] bool are_bars(std::size_t open, std::size_t high, std::size_t low,
                                std::size_t close) const {
        return is_at_most(open, high) && is_at_most(close, high) && is_at_most(low, open) &&
               is_at_most(low, close);
    }

    // Whether the first two are a bid and an ask, in either order, and not part of a bar.
    [[nodiscard]] bool begin_with_quotes() const {
        return are_alike(0, 1, 1.15) && (is_at_most(0, 1) || is_at_most(1, 0)) &&
               !(are_close(0, 2) && are_close(0, 3)) && !are_bars(0, 2, 3, 1);
    }

    // A price, and a size that could not well be an ask or the price itself.
    [[nodiscard]] bool are_trades() const {
        const auto always = [&](const auto& holds) {
            return nearly_always(rows_, [&](const Cells& row) {
                return holds(value_at(row, places_[0]), value_at(row, places_[1]));
            });
        };
        const bool may_be_quotes = always([](double a, double b) { return a <= b && b < 5 * a; }) ||
                                   always([](double a, double b) { return b <= a && a < 5 * b; });
        // Some sizes of 0 are levels that go, and all of them are a vendor's "unknown".
        const auto sized = std::ranges::count_if(
            rows_, [&](const Cells& row) { return value_at(row, places_[1]) > 0; });
        const bool has_sizes =
            always([](double /*price*/, double size) { return size > 0; }) ||
            (sized == 0 && always([](double, double size) { return size == 0; }));
        const bool may_be_turned = !has_fractions(0) && has_fractions(1) && is_steady(1);
        return has_sizes && is_steady(0) && !may_be_turned && (!may_be_quotes || has_whole_sizes());
    }

    // Unless they are just above the prices, where an ask would be.
    [[nodiscard]] bool has_whole_sizes() const {
        return has_fractions(0) && !has_fractions(1) && !(are_close(0, 1) && is_at_most(0, 1));
    }

    // Where another four follow those of a bar, perhaps after its volume.
    [[nodiscard]] std::optional<std::size_t> second_bar() const {
        for (const std::size_t at : {4U, 5U}) {
            if (are_bars(at, at + 1, at + 2, at + 3) && are_close(0, at)) {
                return at;
            }
        }
        return std::nullopt;
    }

    void assign(ColumnRoles& roles, std::size_t first, std::initializer_list<Role> wanted) const {
        for (const Role role : wanted) {
            roles.set(role, places_.at(first++));
        }
    }

private:
    [[nodiscard]] bool has_fractions(std::size_t index) const {
        return std::ranges::any_of(rows_, [&](const Cells& row) {
            return read_any_number(cell_at(row, places_[index])).value_or(Decimal{}).scale > 0;
        });
    }

    [[nodiscard]] bool is_steady(std::size_t index) const {
        return std::ranges::any_of(Text(".,"), [&](char mark) {
            std::size_t steps = 0;
            std::size_t jumps = 0;
            double before = 0;
            for (const Cells& row : rows_) {
                const double now = approximate(read_number(cell_at(row, places_[index]), mark));
                steps += now > 0 ? 1 : 0;
                jumps +=
                    now > 0 && before > 0 && (now > 1.5 * before || before > 1.5 * now) ? 1 : 0;
                before = now;
            }
            return 10 * jumps < steps && 2 * steps > rows_.size();
        });
    }

    [[nodiscard]] bool is_serial_number() const {
        return nearly_always(
            rows_, [](const Cells& row) { return parse_integer(cell_at(row, 0)).has_value(); });
    }

    Rows rows_;
    std::vector<std::size_t> places_;
};

bool is_flag(Text cell) {
    return equal_ignoring_case(cell, "true") || equal_ignoring_case(cell, "false");
}

void find_symbol(ColumnRoles& roles, Rows rows, std::size_t before) {
    for (std::size_t place = 0; place < before; ++place) {
        if (!roles.uses(place) && nearly_always(rows, [&](const Cells& row) {
                return cell_at(row, place).size() > 2 && !read_any_number(cell_at(row, place)) &&
                       !read_any_time(cell_at(row, place));
            })) {
            roles.set(Role::symbol, place);
        }
    }
}

// Nothing else may stand in the rows but a symbol, and who bought.
bool is_bare(const ColumnRoles& roles, const Numbers& numbers, Rows rows) {
    const auto has_no_more = [&](const Cells& row) {
        for (std::size_t place = 0; place < row.size(); ++place) {
            const bool is_read =
                roles.uses(place) || place == numbers.place(0) || place == numbers.place(1);
            if (!is_read && !row[place].empty() &&
                !has_word(row[place], {"buy", "sell", "b", "s"})) {
                return false;
            }
        }
        return true;
    };
    return numbers.count() == 2 && nearly_always(rows, has_no_more);
}

void assign_bars(ColumnRoles& roles, const Numbers& numbers) {
    using enum Role;
    const std::size_t second = numbers.second_bar().value_or(0);
    const bool is_ask_first = !numbers.is_at_most(0, second);
    numbers.assign(roles, is_ask_first ? second : 0, {open, high, low, close});
    if (second > 0) {
        numbers.assign(roles, is_ask_first ? 0 : second, {ask_open, ask_high, ask_low, ask_close});
    }
}

void assign_quotes(ColumnRoles& roles, const Numbers& numbers) {
    using enum Role;
    const bool has_sizes = numbers.count() == 4 && !numbers.are_close(0, 2);
    const bool is_ask_first = numbers.is_at_most(1, 0) && !numbers.is_at_most(0, 1);
    numbers.assign(roles, 0, {is_ask_first ? ask : bid, is_ask_first ? bid : ask});
    if (has_sizes) {
        numbers.assign(roles, 2,
                       {is_ask_first ? ask_size : bid_size, is_ask_first ? bid_size : ask_size});
    }
}

void guess_prices(ColumnRoles& roles, const Numbers& numbers, bool has_header, Rows rows) {
    using enum Role;
    const std::size_t count = numbers.count();
    if (count >= 5 && roles.place(time) > numbers.place(3) && numbers.is_at_most(0, 2)) {
        numbers.assign(roles, 0, {bid, bid_size, ask, ask_size});  // Binance's book ticker
    } else if (mostly(rows, [](const Cells& row) { return is_flag(row.back()); }) ||
               (!has_header && is_bare(roles, numbers, rows) && numbers.are_trades())) {
        numbers.assign(roles, 0, {price});  // its trades, or bare ones
    } else if (numbers.are_bars(0, 1, 2, 3)) {
        assign_bars(roles, numbers);
    } else if (numbers.are_bars(0, 2, 1, 3) && numbers.are_close(0, 3)) {
        numbers.assign(roles, 0, {open, low, high, close});
    } else if (numbers.are_bars(2, 1, 0, 3)) {
        numbers.assign(roles, 0, {low, high, open, close});  // Coinbase's
    } else if (count == 4 && numbers.is_at_most(1, 2) && numbers.are_close(0, 1) &&
               numbers.are_close(0, 2) && !numbers.are_close(0, 3)) {
        numbers.assign(roles, 1, {bid, ask});  // after the last trade's price
    } else if (numbers.begin_with_quotes()) {
        assign_quotes(roles, numbers);
    }
}

}  // namespace

std::optional<WrittenTime> read_any_time(std::string_view text) {
    const std::optional<WrittenTime> time = read_time(text, DateOrder::day_first);
    return time ? time : read_time(text, DateOrder::month_first);
}

std::optional<Decimal> read_any_number(std::string_view text) {
    // "80,911" is near "80,93" only if both are read with a decimal comma.
    const std::size_t last = text.find_last_of(".,");
    const char mark = last != Text::npos ? text[last] : '.';
    const std::optional<Decimal> number = read_number(text, mark);
    return number ? number : read_number(text, mark == '.' ? ',' : '.');
}

void find_time(ColumnRoles& roles, const Cells& header, Rows rows) {
    std::vector<Candidate> candidates;
    for (std::size_t place = 0; place < width_of(rows); ++place) {
        if (const auto found =
                roles.uses(place) ? std::nullopt : candidate_at(place, header, rows)) {
            candidates.push_back(*found);
        }
    }
    // An id can look like a time, but not like the one in another column.
    for (Candidate& each : candidates) {
        const bool has_twin = std::ranges::any_of(candidates, [&](const Candidate& other) {
            return &other != &each &&
                   abs(time_between(each.first.time, other.first.time)) < days(32);
        });
        each.merit += has_twin ? 2 : 0;
    }
    if (candidates.empty()) {
        return;
    }
    const auto is_worse = [](const Candidate& a, const Candidate& b) {
        return std::pair(a.merit, a.first.form != Form::date) <
               std::pair(b.merit, b.first.form != Form::date);
    };
    const Candidate best = *std::ranges::max_element(candidates, is_worse);
    roles.set(Role::time, best.place);
    const bool may_have_clock = !header.empty() || best.first.form == Form::serial;
    if (best.first.form != Form::date && !(may_have_clock && holds_only_days(best.place, rows))) {
        return;
    }
    const auto finer = std::ranges::find_if(candidates, [&](const Candidate& other) {
        return is_time_name(header, other.place) && other.first.form == Form::epoch &&
               other.place != best.place &&
               abs(time_between(best.first.time, other.first.time)) < days(2);
    });
    if (finer != candidates.end()) {
        roles.set(Role::time, finer->place);
    } else if (const std::optional<std::size_t> clock = find_clock(roles, header, rows)) {
        roles.set(Role::date, best.place);
        roles.set(Role::time, *clock);
    }
}

void find_prices(ColumnRoles& roles, const Cells& header, Rows rows) {
    using enum Role;
    const Numbers numbers(roles, rows);
    if (numbers.count() == 0) {
        return;
    }
    ColumnRoles guessed = roles;
    find_symbol(guessed, rows, numbers.place(0));
    guess_prices(guessed, numbers, !header.empty(), rows);
    const bool is_denied = std::ranges::any_of(std::array{bid, ask, price, open}, [&](Role role) {
        const Text name = guessed.cell(header, role);
        return is_named_otherwise(name) ||
               (role != open && has_word(name, {"open", "high", "low", "mid", "vwap"}));
    });
    roles = is_denied ? roles : guessed;
}

}  // namespace jxtp
