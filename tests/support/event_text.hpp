// Events as lines of text, so that a test can compare whole lists and read the difference.
#pragma once

#include <string>
#include <vector>

#include "matching/reports.hpp"

namespace jxtp::test {

// "alice a1 ACCEPTED 2 of 5 @ 101"
std::string text_of(const OrderReport& order);

// "#1 alice a1 traded -5 @ 101", and for IOC and FOK " in 2@100 3@102"
std::string text_of(const TradeReport& trade);

// "alice holds -5 @ 110, realized 100"
std::string text_of(const Position& position);

// In the order of the wire. A refusal is "refused 11".
std::vector<std::string> text_of(const Events& events);

// One line for each event, as "accepted: alice a1 ACCEPTED 0 of 5 @ 101", but for new ids and
// books.
std::vector<std::string> each_of(const Events& events);

}  // namespace jxtp::test
