#include "server/trading/reconciliation.hpp"

#include <fmt/core.h>

namespace jxtp {
namespace {

using Differing = Difference::Field;

constexpr std::array<std::string_view, 4> differing_names{"position", "open", "filled", "left"};
constexpr std::string_view signed_amount = "a decimal, negative for a sale";

std::string value_in_words(Differing field, Decimal value) {
    if (field != Differing::open) {
        return value.to_string();
    }
    return value.mantissa != 0 ? "open" : "closed";
}

}  // namespace

Holdings read_holdings(const Node& table) {
    if (table.kind != Node::Kind::table) {
        table.refuse_value(R"(an object of amounts by instrument, such as {"X":"-40"})");
    }
    Holdings holdings;
    for (const Node& each : table.children) {
        holdings.emplace(each.key, each.decimal("a decimal, negative when short"));
    }
    return holdings;
}

Standings read_standings(const Node& table) {
    if (table.kind != Node::Kind::table) {
        table.refuse_value(
            R"(an object of orders by name, such as {"o1":{"open":true,"filled":"0"}})");
    }
    Standings standings;
    for (const Node& each : table.children) {
        if (each.kind != Node::Kind::table) {
            each.refuse_value(R"(an object such as {"open":true,"filled":"0"})");
        }
        standings.emplace(each.key,
                          Standing{each.require("open", "true or false").boolean(),
                                   each.require("filled", signed_amount).decimal(signed_amount),
                                   each.optional("left", [](const Node& left) {
                                       return left.decimal(signed_amount);
                                   })});
    }
    return standings;
}

Holdings holdings_of(const Venue& venue, AccountId account) {
    Holdings holdings;
    for (const auto& [id, position] : venue.positions(account)) {
        holdings.emplace(position.instrument->symbol,
                         position.instrument->decimal(position.amount));
    }
    return holdings;
}

std::string Difference::subject() const {
    switch (field) {
        case Field::position: return "the position in " + excerpt(name);
        case Field::open: return "order " + excerpt(name);
        case Field::filled: return "what has filled of order " + excerpt(name);
        default: return "what is left of order " + excerpt(name);
    }
}

std::string Difference::client_says() const {
    return is_unreported ? "not reported" : value_in_words(field, believed);
}

std::string Difference::exchange_says() const {
    return is_unknown ? "unknown" : value_in_words(field, actual);
}

std::string Difference::description() const {
    return fmt::format("{} is {} for the client, and {} at the exchange", subject(), client_says(),
                       exchange_says());
}

void compare_holdings(const Holdings& believed, const Holdings& actual, Differences& out) {
    for (const auto& [symbol, amount] : believed) {
        const auto found = actual.find(symbol);
        if (const Decimal held = found != actual.end() ? found->second : Decimal{};
            held != amount) {
            out.push_back({Differing::position, symbol, amount, held});
        }
    }
    for (const auto& [symbol, held] : actual) {
        if (held.mantissa != 0 && !believed.contains(symbol)) {
            out.push_back({Differing::position, symbol, {}, held});
        }
    }
}

void compare_order(std::string_view name, const Standing* believed, const Standing* actual,
                   Differences& out) {
    const Standing claim = believed != nullptr ? *believed : Standing{};
    const Standing truth = actual != nullptr ? *actual : Standing{};
    const auto compare = [&](Differing field, Decimal claimed, Decimal real) {
        if (claimed != real) {
            out.push_back(
                {field, std::string(name), claimed, real, believed == nullptr, actual == nullptr});
        }
    };
    compare(Differing::open, {claim.is_open ? 1 : 0}, {truth.is_open ? 1 : 0});
    compare(Differing::filled, claim.filled, truth.filled);
    // Of a closed order, some say that nothing is left, and others what never filled.
    if (claim.left && actual != nullptr && claim.is_open == truth.is_open &&
        claim.left != truth.left) {
        compare(Differing::left, *claim.left,
                truth.is_open ? truth.left.value_or(Decimal{}) : Decimal{});
    }
}

void view_difference(JsonWriter& json, const Difference& difference) {
    const auto write = [&](std::string_view key, Decimal value) {
        difference.field == Differing::open ? json.key(key).boolean(value.mantissa != 0)
                                            : json.key(key).string(value);
    };
    json.key(difference.field == Differing::position ? "instrument" : "order")
        .string(difference.name);
    json.key("field").string(differing_names.at(index_of(difference.field)));
    if (!difference.is_unreported) {
        write("client", difference.believed);
    }
    if (!difference.is_unknown) {
        write("exchange", difference.actual);
    }
    json.key("description").string(difference.description());
}

}  // namespace jxtp
