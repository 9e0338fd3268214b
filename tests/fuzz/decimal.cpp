// Fuzzes decimals against a model that only moves digits about. The input is two, a line each.
#include <optional>

#include "fuzz/checks.hpp"
#include "fuzz/targets.hpp"
#include "matching/instrument.hpp"
#include "server/feeds/ticks/cells.hpp"

namespace jxtp::fuzz {
namespace {

constexpr std::int64_t places = Decimal::max_digits;

// A number's size with 38 digits on each side of the point, so that text order is its order.
struct Model {
    bool is_negative = false;
    std::string digits = std::string(2 * places, '0');

    [[nodiscard]] std::string text() const {
        std::string text = digits.substr(0, places) + "." + digits.substr(places);
        text.erase(0, std::min<std::size_t>(text.find_first_not_of('0'), places - 1));
        text.erase(text.find_last_not_of('0') + 1);
        text.erase(text.size() - (text.ends_with('.') ? 1 : 0));
        return (is_negative ? "-" : "") + text;
    }

    [[nodiscard]] std::strong_ordering compare(const Model& other) const {
        if (is_negative != other.is_negative) {
            return is_negative ? std::strong_ordering::less : std::strong_ordering::greater;
        }
        return is_negative ? other.digits <=> digits : digits <=> other.digits;
    }
};

bool take_minus(Text& text) {
    const bool is_minus = text.starts_with('-');
    text.remove_prefix(is_minus || text.starts_with('+') ? 1 : 0);
    return is_minus;
}

bool is_digits(Text text) {
    return !text.empty() && std::ranges::all_of(text, is_digit);
}

Result<Model> model_of(Text text) {
    const bool is_negative = take_minus(text);
    const std::size_t mark = text.find_first_of("eE");
    Text exponent = mark == Text::npos ? "0" : text.substr(mark + 1);
    const bool is_small = take_minus(exponent);
    Text fraction = text.substr(0, mark);
    const Text whole = take_until(fraction, '.');
    const std::string digits = std::string(whole) += fraction;
    if (!is_digits(digits) || !is_digits(exponent)) {
        return Refusal{Code::invalid_field, ""};
    }
    const std::size_t first = digits.find_first_not_of('0');
    if (first == Text::npos) {
        return Model{};
    }
    const std::string significant = digits.substr(first, digits.find_last_not_of('0') + 1 - first);
    const std::int64_t shift =
        std::min<std::int64_t>(parse_integer(exponent).value_or(INT32_MAX), INT32_MAX);
    const std::int64_t start =
        places - std::ssize(whole) + static_cast<std::int64_t>(first) + (is_small ? shift : -shift);
    if (start < 0 || start + std::ssize(significant) > 2 * places ||
        std::ssize(significant) > places) {
        return Refusal{Code::out_of_range, ""};
    }
    Model model{is_negative};
    model.digits.replace(static_cast<std::size_t>(start), significant.size(), significant);
    return model;
}

void check_grid(Decimal value, Decimal step, Text input) {
    const Instrument instrument{"X", step, step, "USD"};
    if (const Result<Price> price = instrument.to_price(value)) {
        require(instrument.decimal(*price) == value && price->units % step.mantissa == 0,
                "a price is exact and on the grid", input);
    }
    if (const Result<Quantity> amount = instrument.to_quantity(value)) {
        require(instrument.decimal(*amount) == Decimal{magnitude(value.mantissa), value.scale},
                "an amount is exact", input);
    }
}

void check_difference(Decimal a, Decimal b, Text input) {
    const std::optional<Decimal> difference = a.minus(b);
    if (!difference) {
        return;
    }
    require((*difference <=> Decimal{}) == (a <=> b), "a difference has the right sign", input);
    if (difference->scale <= Money::decimals) {
        const Money exact = Money(a) - Money(b);
        require(exact.to_string() == difference->to_string(), "a difference is exact", input);
        require(Money::parse(exact.to_string()) == exact, "money reads back", input);
    }
}

std::optional<Decimal> checked_parse(Text text, const Result<Model>& model) {
    const Result<Decimal> value = Decimal::parse(text);
    if (!value || !model) {
        require(!value && !model && value.refusal().code == model.refusal().code,
                "the model refuses the same", text);
        return std::nullopt;
    }
    require(value->to_string() == model->text(), "a decimal keeps its digits", text);
    require(read_number(text, '.') == *value, "a tick file's cell reads the same", text);
    const Result<Decimal> again = Decimal::parse(value->to_string());
    require(again && again->mantissa == value->mantissa && again->scale == value->scale,
            "a decimal reads back", text);
    return *value;
}

}  // namespace

void decimal(std::string_view input) {
    Text rest = input;
    const std::array<Text, 2> texts{take_until(rest, '\n'), take_until(rest, '\n')};
    const std::array<Result<Model>, 2> models{model_of(texts[0]), model_of(texts[1])};
    const std::optional<Decimal> a = checked_parse(texts[0], models[0]);
    const std::optional<Decimal> b = checked_parse(texts[1], models[1]);
    if (!a || !b) {
        return;
    }
    const std::strong_ordering order = models[0]->compare(*models[1]);
    require((*a <=> *b) == order && (*a == *b) == std::is_eq(order), "order is right", input);
    check_difference(*a, *b, input);
    if (is_grid_step(*b)) {
        check_grid(*a, *b, input);
    }
}

}  // namespace jxtp::fuzz
