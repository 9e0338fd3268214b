// Reads the keys that are about money: an instrument's multiplier, fees and margin, and an
// account's cash.
#pragma once

#include "server/core/listings.hpp"
#include "server/system/node.hpp"

namespace jxtp {

void read_money_keys(const Node& table, Instrument& instrument);
void read_money_keys(const Node& table, AccountSettings& settings);

// Of either sign.
[[nodiscard]] Decimal read_sum(const Node& node);

// Whether an instrument prices either currency in the other.
using PairTest = std::function<bool(std::string_view, std::string_view)>;

// Blames the node unless the currency can count towards the account's own, if that has one.
void check_convertible(const Node& node, std::string_view currency, const Account& account,
                       const PairTest& is_listed);

// The same for all of the cash in the table that the account was read from.
void check_convertible(const Node& table, const Account& account, const PairTest& is_listed);

}  // namespace jxtp
