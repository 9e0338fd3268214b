// The setting any_instrument: a symbol is listed on first use, and gets a house at its first order.
#include <fmt/core.h>

#include <algorithm>

#include "matching/values/json/writer.hpp"
#include "server/core/sequencer.hpp"

namespace jxtp {
namespace {

// For a first order that has no price.
constexpr Decimal default_price{100};

int whole_digits(Decimal value) {
    int digits = -value.scale;
    for (Int128 rest = magnitude(value.mantissa); rest > 0; rest /= 10) {
        ++digits;
    }
    return digits;
}

// As fine as `wanted`, or as the value needs, while a grid's 15 digits hold a hundred times the
// value.
Decimal step_for(Decimal value, int wanted_decimals) {
    const int decimals = std::max(std::min(wanted_decimals, 13 - whole_digits(value)), value.scale);
    return {1, std::clamp(decimals, 0, max_grid_decimals)};
}

// Dear things are traded in small fractions, and cheap ones in large numbers.
Instrument grid_for(std::string_view symbol, Decimal price, Decimal amount) {
    return {std::string(symbol), step_for(price, 8),
            step_for(amount, whole_digits(price) > 3 ? 8 : 4), ""};
}

std::string definition_of(const Instrument& instrument) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("symbol").string(instrument.symbol);
    json.key("tick").string(instrument.tick).key("lot").string(instrument.lot).end_object();
    return text;
}

// Whether anything is, or was, counted on the market's grid.
bool has_been_used(const Venue& venue, const Market& market) {
    bool is_used = market.last_price || market.state.is_book_held;
    for (std::size_t account = 1; account < venue.account_count() && !is_used; ++account) {
        is_used = venue.positions(static_cast<AccountId>(account)).contains(market.instrument.id);
    }
    return is_used;
}

}  // namespace

Result<InstrumentId> find_or_list(Sequencer& sequencer, std::string_view symbol) {
    if (std::optional<Refusal> refusal = sequencer.control(ListOnFirstUse{symbol})) {
        return *refusal;
    }
    return sequencer.venue().find_instrument(symbol);
}

Sequencer::Problem Sequencer::carry_out(const ListOnFirstUse& command) {
    if (!settings_.any_instrument || venue_.lists(command.symbol)) {
        return std::nullopt;
    }
    const auto refuse = [&](std::string_view problem) {
        return Refusal{Code::unknown_instrument, fmt::format("instrument {} cannot be listed: {}",
                                                             in_quotes(command.symbol), problem)};
    };
    if (venue_.markets().size() >= settings_.max_instruments) {
        return refuse(fmt::format("the exchange has reached its max_instruments of {}",
                                  settings_.max_instruments));
    }
    if (valid_utf8(command.symbol) != command.symbol) {
        return refuse("a symbol must be UTF-8");
    }
    const std::string definition = definition_of(grid_for(command.symbol, default_price, {1}));
    try {
        InstrumentSettings listing = read_instrument(parse_json(definition));
        listing.is_automatic = true;
        return carry_out(AddInstrument{std::move(listing), definition});
    } catch (const SettingsError& error) {
        return refuse(error.what());
    }
}

Sequencer::Problem Sequencer::carry_out(const PrepareForOrder& command) {
    const Result<InstrumentId> id = find_or_list(*this, command.symbol);
    if (!id) {
        return id.refusal();
    }
    const Market& market = venue_.market(*id);
    if (!settings_.any_instrument || !directory_.instrument(*id).is_automatic ||
        market.state.walk_price || command.amount.mantissa == 0) {
        return std::nullopt;
    }
    const Decimal price = command.price.value_or(default_price);
    if (!has_been_used(venue_, market)) {
        const Instrument grid = grid_for(command.symbol, price, command.amount);
        directory_.set_grid(*id, grid.tick, grid.lot);
        store_.record(
            Listing{Listing::Kind::automatic_instrument, grid.symbol, definition_of(grid)});
    }
    if (market.instrument.to_price(price)) {
        markets_.begin_walk(*id, price);
    }
    return std::nullopt;
}

}  // namespace jxtp
