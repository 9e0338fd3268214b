// What a client believes of its positions and orders, and how that differs from the record.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "matching/values/json/writer.hpp"
#include "matching/venue.hpp"
#include "server/system/node.hpp"

namespace jxtp {

// Of one order. Its amounts are negative for a sale.
struct Standing {
    bool is_open = false;
    Decimal filled{};
    std::optional<Decimal> left{};  // in the record: all that is unfilled, even once it is closed

    friend bool operator==(const Standing&, const Standing&) = default;
};

using Holdings = std::map<std::string, Decimal, std::less<>>;
using Standings = std::map<std::string, Standing, std::less<>>;

// These throw SettingsError.
[[nodiscard]] Holdings read_holdings(const Node& table);
[[nodiscard]] Standings read_standings(const Node& table);

[[nodiscard]] Holdings holdings_of(const Venue& venue, AccountId account);

struct Difference {
    enum class Field : std::uint8_t { position, open, filled, left };

    Field field;
    std::string name;  // of the instrument or the order
    Decimal believed;  // 1 for open, and 0 for closed
    Decimal actual;
    bool is_unreported = false;
    bool is_unknown = false;  // to the exchange

    // "the position in X", and what each side says of it.
    [[nodiscard]] std::string subject() const;
    [[nodiscard]] std::string client_says() const;
    [[nodiscard]] std::string exchange_says() const;
    [[nodiscard]] std::string description() const;
};

using Differences = std::vector<Difference>;

// An instrument that is not listed counts as flat.
void compare_holdings(const Holdings& believed, const Holdings& actual, Differences& out);

// Null stands for an order that its side does not know, which is as good as closed and unfilled.
void compare_order(std::string_view name, const Standing* believed, const Standing* actual,
                   Differences& out);

// Writes the members of an object that the caller has begun.
void view_difference(JsonWriter& json, const Difference& difference);

}  // namespace jxtp
