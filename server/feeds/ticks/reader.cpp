#include "server/feeds/ticks/reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/calendar.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

}  // namespace

bool is_placeholder(Decimal price) {
    constexpr Int128 least = 9'220'000'000'000'000'000;
    return price.mantissa >= least && (price >= Decimal{least} || price == Decimal{INT64_MAX, 9});
}

void Oddity::tell(std::vector<std::string>& notes) const {
    if (count > 0) {
        notes.push_back(fmt::format("line {} has {}{}", first_line, what,
                                    count > 1 ? fmt::format(", like {} more", count - 1) : ""));
    }
}

const Tick* TickReader::next() {
    if (corner_ < bar_[0].size()) {
        move_along_bar();
        return &tick_;
    }
    while (rows_.next()) {
        if (read_row()) {
            return &tick_;
        }
    }
    return nullptr;
}

bool TickReader::read_row() {
    if (rows_.repeats_header()) {
        return false;
    }
    Problem problem;
    if (!rows_.has_usual_shape()) {
        problem = rows_.shape_problem();
    } else if (!symbols_.wants(rows_)) {
        return false;
    } else if (has_no_prices()) {
        priceless_.add(rows_.line());
        return false;
    } else {
        problem = read_values();
    }
    if (problem) {
        on_bad_row_(fmt::format("{}:{}: {}", printable(file_.path), rows_.line(), *problem));
    }
    return !problem;
}

bool TickReader::has_no_prices() const {
    if (file_.columns.has_quotes()) {  // a feed has other messages between its quotes
        return file_.json && cell(Role::bid).empty() && cell(Role::ask).empty() &&
               cell(Role::bid_size).empty() && cell(Role::ask_size).empty();
    }
    for (std::size_t index = index_of(Role::price); index < role_names.size(); ++index) {
        if (!is_nothing(cell(static_cast<Role>(index)))) {
            return false;
        }
    }
    return true;
}

TickReader::Problem TickReader::read_values() {
    const Text text = file_.columns.time_text(rows_.cells(), scratch_);
    const std::optional<WrittenTime> written = read_time(text, file_.date_order, row_time_);
    if (!written) {
        return fmt::format("time {} is not a date and time", in_quotes(text));
    }
    // A sum of counts from 1970 may be such a count again.
    if (const Text label = rows_.cells().front();
        label.size() == 5 && !file_.columns.uses(0) && equal_ignoring_case(label, "total")) {
        return "it is a total of the other rows";
    }
    const bool is_bar = !file_.columns.has_quotes() && file_.columns.has_bars();
    if (Problem problem = is_bar ? read_bar() : read_quote()) {
        return problem;
    }
    const Timestamp time =
        written->is_utc() ? written->time : file_.options.zone.to_utc(written->time, row_time_);
    if (time < std::exchange(row_time_, time)) {
        late_.add(rows_.line());
    }
    tick_.time = time;
    tick_.line = rows_.line();
    if (is_bar) {
        corner_ = 0;
        move_along_bar();
    }
    const auto& [bid, ask] = tick_.prices;
    if (bid && ask && *bid > *ask) {
        crossed_.add(rows_.line());
    }
    return std::nullopt;
}

bool TickReader::is_blank(Role role) const {
    const Text text = cell(role);
    return role == Role::bid_size || role == Role::ask_size
               ? is_nothing(text)
               : text.empty() || (file_.json && text == "null");
}

// A blank cell leaves the value as it is.
TickReader::Problem TickReader::read_value(Role role, std::optional<Decimal>& value) const {
    const Text text = cell(role);
    const std::optional<Decimal> number = read_number(text, file_.decimal_mark);
    if (!number && is_blank(role)) {
        return std::nullopt;
    }
    if (!number || number->mantissa < 0) {
        return fmt::format(
            "{} {} is {}", role_names.at(index_of(role)), in_quotes(text),
            number ? "negative" : fmt::format("not a number such as 1{}25", file_.decimal_mark));
    }
    value = number;
    return std::nullopt;
}

// The same, and a zero takes the price away.
TickReader::Problem TickReader::read_price(Role role, std::optional<Decimal>& price) const {
    std::optional<Decimal> number;
    if (Problem problem = read_value(role, number); problem || !number) {
        return problem;
    }
    if (number->mantissa == 0 || is_placeholder(*number)) {
        price.reset();
    } else if (file_.implied_decimals > 0 && !number->mantissa_at(0)) {
        return fmt::format("{} {} has decimals, and the other rows count whole units",
                           role_names.at(index_of(role)), in_quotes(cell(role)));
    } else {
        price = file_.implied_decimals == 0
                    ? *number
                    : Decimal{number->mantissa_at(0).value_or(0), file_.implied_decimals};
    }
    return std::nullopt;
}

TickReader::Problem TickReader::read_level(std::size_t side, Level& level) const {
    const Role price = file_.columns.has_quotes() ? shifted(Role::bid, side) : Role::price;
    if (level.size && level.size->mantissa == 0 && !is_blank(price)) {
        level.size.reset();  // an old 0 says nothing of a new price
    }
    const Problem problem = read_price(price, level.price);
    return problem ? problem : read_value(shifted(Role::bid_size, side), level.size);
}

TickReader::Problem TickReader::read_quote() {
    std::array<Level, 2> read = levels_;
    for (std::size_t side = 0; side < 2; ++side) {
        if (Problem problem = read_level(side, read.at(side))) {
            return problem;
        }
    }
    levels_ = read;
    const bool has_blank =
        file_.columns.has_quotes() && (is_blank(Role::bid) || is_blank(Role::ask));
    if (has_blank) {
        apply_empty_prices();
    }
    bool is_withdrawn = false;
    for (std::size_t side = 0; side < 2; ++side) {
        const auto& [price, size] = levels_.at(side);
        const bool is_zero = size && size->mantissa == 0;
        const bool is_gone = is_zero && file_.knows_sizes.at(side);
        tick_.prices.at(side) = is_gone ? std::nullopt : price;
        tick_.sizes.at(side) = is_zero ? std::nullopt : size;
        is_withdrawn =
            is_withdrawn || is_gone || (has_blank && !price && is_blank(shifted(Role::bid, side)));
    }
    if (is_withdrawn || has_blank) {
        (is_withdrawn ? withdrawn_ : unchanged_).add(rows_.line());
    }
    return std::nullopt;
}

void TickReader::apply_empty_prices() {
    const auto& [bid, ask] = levels_;
    const bool is_crossed = bid.price && ask.price && *bid.price > *ask.price;
    for (std::size_t side = 0; side < 2; ++side) {
        const Role price = shifted(Role::bid, side);
        const std::optional<Decimal> size =
            read_number(cell(shifted(Role::bid_size, side)), file_.decimal_mark);
        // A size alone is news of the price that stands, and JSON's null is plainly no price.
        const bool is_gone = file_.empty_price == EmptyPrice::none
                                 ? !size || size->mantissa == 0
                                 : file_.empty_price == EmptyPrice::unless_crossed &&
                                       (is_crossed || !cell(price).empty());
        if (is_gone && is_blank(price)) {
            levels_.at(side) = {};
        }
    }
}

// A bar that rose probably dipped first, and one that fell probably peaked first.
TickReader::Problem TickReader::read_bar() {
    for (std::size_t side = 0; side < 2; ++side) {
        const Role first =
            side == 1 && file_.columns.has(Role::ask_open) ? Role::ask_open : Role::open;
        for (std::size_t corner = 0; corner < 4; ++corner) {
            const Role role = shifted(first, corner);
            std::optional<Decimal> price;
            if (const Problem problem = read_price(role, price); problem || !price) {
                return problem ? problem
                               : fmt::format("{} is missing or 0", role_names.at(index_of(role)));
            }
            bar_.at(side).at(corner) = *price;
        }
        if (const auto& [open, high, low, close] = bar_.at(side); high < low) {
            return fmt::format("high {} is below low {}", high.to_string(), low.to_string());
        }
    }
    if (bar_[0][3] >= bar_[0][0]) {
        std::swap(bar_[0][1], bar_[0][2]);
        std::swap(bar_[1][1], bar_[1][2]);
    }
    return std::nullopt;
}

void TickReader::move_along_bar() {
    // A bar of decades could reach past what a Timestamp holds.
    const auto room = time_between(row_time_, std::max(row_time_, end_of_time));
    tick_.time = row_time_ + std::min(file_.bar_length / 4 * static_cast<int>(corner_), room);
    tick_.prices = {bar_[0].at(corner_), bar_[1].at(corner_)};
    ++corner_;
}

std::vector<std::string> TickReader::notes() const {
    std::vector<std::string> notes;
    for (const Oddity* oddity : {&crossed_, &late_, &unchanged_, &withdrawn_, &priceless_}) {
        oddity->tell(notes);
    }
    return notes;
}

}  // namespace jxtp
