#include "server/fix/products.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "protocol/fix/dictionary.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

constexpr Text currency_product = "4";

bool is_among(Text value, std::initializer_list<Text> values) {
    return std::ranges::find(values, value) != values.end();
}

bool is_fx_type(Text security_type) {
    return is_among(security_type, {"FOR", "FXSPOT"});
}

bool is_currency_of(Text currency, const Instrument& instrument) {
    return currency == instrument.currency || currency == instrument.base_currency ||
           instrument.symbol.starts_with(std::string(currency) + '/');
}

bool describes_other(const fix::Field& field, const Instrument& instrument) {
    switch (field.tag) {
        case tag::security_type:
            return !is_fx_type(field.value) &&
                   !is_among(field.value, {"SPOT", "CASH", "NONE", "?"}) &&
                   (!instrument.base_currency.empty() ||
                    !is_among(field.value, {"CS", "PS", "DR", "ETF", "MF", "DIGITAL"}));
        // Options and futures, listed or not, forwards and swaps.
        case tag::cfi_code: return field.value.find_first_of("OFHJS") == 0;
        case tag::currency: return !is_currency_of(field.value, instrument);
        case tag::symbol_sfx:
        case tag::put_or_call:
        case tag::settl_date_2:
        case tag::maturity_month_year:
        case tag::maturity_day:
        case tag::maturity_date: return true;
        case tag::strike_price:
        case tag::no_legs: return field.value.find_first_not_of("0.") != Text::npos;
        default: return false;
    }
}

// Whether the field narrows a search by something that the exchange does not know of instruments.
bool is_unknown_filter(const fix::Field& field) {
    // The rest of what identifies or classifies a security, its underlying or its market.
    constexpr std::array tags{65,  106, 107, 200, 201, 202, 205, 206, 207,  223,  231,
                              311, 336, 455, 461, 470, 541, 600, 762, 1151, 1300, 1301};
    return (field.tag == tag::security_type && !is_fx_type(field.value)) ||
           (field.tag == tag::product && field.value != currency_product) ||
           std::ranges::binary_search(tags, field.tag);
}

Refusal refuse_filter(const fix::Field& field) {
    return {Code::invalid_field,
            fmt::format("instruments cannot be filtered by {} {}; ask for all, or for one by "
                        "Symbol (55) alone",
                        fix::built_in_dictionary().describe(field.tag), in_quotes(field.value)),
            Nuance::unsupported};
}

}  // namespace

std::optional<Refusal> check_dealt_currency(const fix::Message& request,
                                            const Instrument& instrument) {
    const Text dealt = instrument.base_currency.empty() ? "" : request[tag::currency];
    if (dealt.empty() || equal_ignoring_case(dealt, instrument.base_currency)) {
        return std::nullopt;
    }
    return Refusal{Code::invalid_field,
                   fmt::format("Currency (15) {} cannot be dealt: OrderQty (38) of {} counts its "
                               "base currency, so 15 must be {} or absent",
                               in_quotes(dealt), instrument.symbol, instrument.base_currency),
                   dealt == instrument.currency ? Nuance::unsupported : Nuance::none};
}

const fix::Field* other_product_in(const fix::Message& request, const Instrument& instrument) {
    const auto found = std::ranges::find_if(request.fields, [&](const fix::Field& field) {
        return describes_other(field, instrument);
    });
    return found == request.fields.end() ? nullptr : &*found;
}

Result<std::vector<const Instrument*>> instruments_for(const fix::Message& request,
                                                       const Venue& venue) {
    std::vector<const Instrument*> instruments;
    if (const Text symbol = request[tag::symbol]; !symbol.empty() && symbol != "[N/A]") {
        if (const Instrument* named = venue.listed(symbol)) {
            if (const fix::Field* other = other_product_in(request, *named);
                other != nullptr && other->tag != tag::currency) {
                return refuse_filter(*other);
            }
            instruments.push_back(named);
        }
        return instruments;
    }
    if (const auto unknown = std::ranges::find_if(request.fields, is_unknown_filter);
        unknown != request.fields.end()) {
        return refuse_filter(*unknown);
    }
    const Text id = request[tag::security_id];
    // In a request for positions it is the currency to report in.
    const Text currency = request.type() == "AN" ? "" : request[tag::currency];
    const bool wants_fx = request.find(tag::security_type) || request.find(tag::product);
    for (const Market& market : venue.markets()) {
        const Instrument& each = market.instrument;
        if ((id.empty() || id == each.symbol) && (!wants_fx || !each.base_currency.empty()) &&
            (currency.empty() || is_currency_of(currency, each))) {
            instruments.push_back(&each);
        }
    }
    return instruments;
}

}  // namespace jxtp
