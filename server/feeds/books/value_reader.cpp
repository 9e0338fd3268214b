#include "server/feeds/books/value_reader.hpp"

#include <fmt/core.h>

#include <charconv>

#include "matching/values/text.hpp"

namespace jxtp {

Timestamp ValueReader::time(Text text) {
    // Most rows of a busy file share their second with the row before.
    constexpr std::size_t second_length = Text("2024-03-01T09:30:00.").size();
    const bool is_in_nanoseconds = text.size() == second_length + 10 && text.back() == 'Z' &&
                                   text[second_length - 1] == '.' && text[second_length - 4] == ':';
    const int nanoseconds = is_in_nanoseconds ? value_of_digits(text.substr(second_length, 9)) : -1;
    const Text second = nanoseconds < 0 ? Text() : text.substr(0, second_length);
    if (!second.empty() && second == previous_second_) {
        previous_time_ =
            floor<std::chrono::seconds>(previous_time_) + std::chrono::nanoseconds(nanoseconds);
        return previous_time_;
    }
    const std::optional<WrittenTime> written = read_time(text, file_.date_order, previous_time_);
    if (!written) {
        refuse("time", text, "a date and time");
        return {};
    }
    previous_second_ = second;
    previous_time_ = written->is_utc() ? written->time
                                       : file_.options.zone.to_utc(written->time, previous_time_);
    return previous_time_;
}

Exact ValueReader::number(Text text, Text name, int implied_decimals) {
    return checked(read_number(text, file_.decimal_mark), text, name, implied_decimals);
}

Exact ValueReader::checked(std::optional<Decimal> number, Text text, Text name,
                           int implied_decimals) {
    if (!number || number->mantissa < 0) {
        refuse(name, text,
               number ? "0 or more" : fmt::format("a number such as 1{}25", file_.decimal_mark));
        return 0;
    }
    if (implied_decimals > 0 && number->scale > 0 && !number->mantissa_at(0)) {
        refuse(name, text, "a whole number, as in the other rows");
        return 0;
    }
    const Exact value = exact_from({number->mantissa, number->scale + implied_decimals});
    if (value == exact_limit) {
        refuse(name, text, "below 1e20");
        return 0;
    }
    return value;
}

std::optional<Exact> ValueReader::optional_price(Text text, Text name) {
    const std::optional<Decimal> number = read_number(text, file_.decimal_mark);
    if (number ? is_placeholder(*number) : is_nothing(text)) {
        return std::nullopt;
    }
    return checked(number, text, name, file_.implied_decimals);
}

std::int64_t ValueReader::integer(Text text, Text name) {
    std::uint64_t plain = 0;
    const bool is_negative = text.starts_with('-');
    const auto [stop, error] =
        std::from_chars(text.begin() + (is_negative ? 1 : 0), text.end(), plain);
    if (error == std::errc{} && stop == text.end()) {
        return static_cast<std::int64_t>(is_negative ? -plain : plain);
    }
    // With an exponent, a spreadsheet has dropped the digits that tell two ids apart.
    const std::optional<Decimal> number = read_number(text, file_.decimal_mark);
    const std::optional<Int128> whole = number ? number->mantissa_at(0) : std::nullopt;
    if (!whole || magnitude(*whole) > INT64_MAX || text.find_first_of("eE") != Text::npos) {
        refuse(name, text, "a whole number with all its digits");
        return 0;
    }
    return static_cast<std::int64_t>(*whole);
}

std::optional<Side> ValueReader::optional_side(Text text) {
    if (const char letter = letter_in(text); letter == 'A' || letter == 'B') {
        return letter == 'B' ? Side::buy : Side::sell;
    }
    constexpr std::array<Text, 4> buys{"1", "bid", "buy", "+1"};
    constexpr std::array<Text, 5> sells{"-1", "ask", "sell", "s", "offer"};
    constexpr std::array<Text, 3> unknowns{"n", "unknown", "0"};
    if (enumerator_named<int>(text, buys)) {
        return Side::buy;
    }
    if (enumerator_named<int>(text, sells)) {
        return Side::sell;
    }
    if (!is_nothing(text) && !enumerator_named<int>(text, unknowns)) {
        refuse("side", text, "buy, sell, bid or ask");
    }
    return std::nullopt;
}

Side ValueReader::side(Text text) {
    const std::optional<Side> side = optional_side(text);
    if (!side) {
        refuse("side", text, "buy, sell, bid or ask");
    }
    return side.value_or(Side::buy);
}

bool ValueReader::boolean(Text text, Text name) {
    constexpr std::array<Text, 6> words{"false", "true", "0", "1", "no", "yes"};
    const std::optional<int> place = enumerator_named<int>(text, words);
    if (!place) {
        refuse(name, text, "true or false");
    }
    return place.value_or(0) % 2 == 1;
}

void ValueReader::refuse(std::string problem) {
    if (problem_.empty()) {
        problem_ = std::move(problem);
    }
}

void ValueReader::refuse(Text name, Text text, Text wanted) {
    refuse(fmt::format("{} {} is not {}", name, in_quotes(text), wanted));
}

void ValueReader::report(std::int64_t line) {
    on_bad_row_(fmt::format("{}:{}: {}", printable(file_.path), line, std::exchange(problem_, {})));
}

bool TableReader::next() {
    while (rows_.next()) {
        if (rows_.repeats_header()) {
            continue;
        }
        if (!rows_.has_usual_shape()) {
            refuse(rows_.shape_problem());
            return true;
        }
        if (!roles_.has(Role::symbol) || symbols_.wants(rows_)) {
            return true;
        }
    }
    return false;
}

}  // namespace jxtp
